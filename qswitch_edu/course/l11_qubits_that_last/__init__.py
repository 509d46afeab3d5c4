"""The Python of lesson 11 · Qubits that last."""
