"""Measurements and long studies: `python -m tests.benchmarks.NAME`. pytest does not run them."""
