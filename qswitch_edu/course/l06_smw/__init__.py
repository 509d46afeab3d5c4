"""The Python of lesson 06 · SMW."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
