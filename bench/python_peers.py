"""For each line `TIMES EXPRESSION`, evaluates it so many times and prints the nanoseconds.

In the expression, `g` is NumPy's generator on SFC64, and `r` Randompack's default engine in its
bit-exact mode.
"""

import importlib.util
import sys
import time

import numpy

names = {"g": numpy.random.Generator(numpy.random.SFC64(1)), "numpy": numpy}
if importlib.util.find_spec("randompack"):
    import randompack

    names["r"] = randompack.Rng(bitexact=True)

for line in sys.stdin:
    times, expression = line.split(" ", 1)
    draw = eval("lambda: " + expression, names)
    start = time.perf_counter_ns()
    for _ in range(int(times)):
        draw()
    print(time.perf_counter_ns() - start, flush=True)
