"""The Python of lesson 06 · SMW."""
