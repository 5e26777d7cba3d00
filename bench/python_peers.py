"""For each line `TIMES EXPRESSION`, evaluates it so many times and prints the nanoseconds.

In the expression, `g` is NumPy's generator on SFC64, and `r` Randompack's default engine in its
bit-exact mode.
"""

import importlib.util
import sys
import time

import numpy

g = numpy.random.Generator(numpy.random.SFC64(1))


def on_sphere(count, dimensions):
    """Standard normals, with each row divided by its length."""
    points = g.standard_normal((count, dimensions))
    points /= numpy.sqrt(numpy.einsum("ij,ij->i", points, points))[:, None]
    return points


names = {"g": g, "numpy": numpy, "on_sphere": on_sphere}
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
