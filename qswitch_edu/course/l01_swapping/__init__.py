"""The Python of lesson 01 · Swapping."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
