"""The Python of lesson 12 · Queues."""
