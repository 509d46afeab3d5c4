"""The Python of lesson 07 · MMA."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
