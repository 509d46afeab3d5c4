"""The Python of lesson 02 · One slot."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
