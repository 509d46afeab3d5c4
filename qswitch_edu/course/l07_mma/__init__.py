"""The Python of lesson 07 · MMA."""
