"""The Python of lesson 05 · SSR."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
