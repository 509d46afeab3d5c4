"""The Python of lesson 03 · Age."""
