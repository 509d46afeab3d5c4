"""The Python of lesson 03 · Age."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
