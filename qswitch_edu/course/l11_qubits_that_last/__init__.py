"""The Python of lesson 11 · Qubits that last."""

from ..drawings import on_demand

__getattr__ = on_demand(__name__)
