"""Intel MKL's generator, which mkl.ex has python_peers.py import as `m`."""

import os

# Our draws run on one core. MKL reads this variable as it loads.
os.environ["MKL_NUM_THREADS"] = "1"

import mkl_random

# The SIMD form of the Mersenne Twister is faster than MKL's default, the plain form.
m = mkl_random.MKLRandomState(1, brng="SFMT19937")
