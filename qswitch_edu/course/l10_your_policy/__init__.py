"""The Python of lesson 10 · Your policy."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
