import os

# Each of the tests' two processes has one core, so threads for linear algebra would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
