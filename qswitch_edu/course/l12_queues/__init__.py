"""The Python of lesson 12 · Queues."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
