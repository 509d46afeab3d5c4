"""The Python of lesson 05 · SSR."""
