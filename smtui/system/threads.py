"""The environment that keeps BLAS on one thread.

Our matrices are small, and batches use processes: more threads only add start-up time and memory.
"""

ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
