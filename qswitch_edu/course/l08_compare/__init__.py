"""The Python of lesson 08 · Compare."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
