"""The Python of lesson 09 · How good."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
