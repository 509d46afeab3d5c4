"""The Python of lesson 08 · Compare."""
