"""The Python of lesson 04 · You schedule."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
