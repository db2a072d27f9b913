"""Times the Python package, from a fresh wheel, against SciPy."""

import subprocess
import sys
from functools import cache, partial
from pathlib import Path

from . import ours
from .tables import Table, race

# Each side gets a process of its own, on one core.
TIMER = """
import os, time
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
from {package}.special import roots_jacobi, roots_legendre
times, end = [], time.perf_counter() + {budget}
while (start := time.perf_counter()) < end or not times:
    {call}
    times.append(time.perf_counter() - start)
print(min(times))
"""
CALLS = ["roots_legendre({})", "roots_jacobi({}, 0.3, 1.7)"]
SIZES = [20, 50, 100, 1000]


@cache
def interpreter() -> str:
    """One that has the wheel, and the SciPy of the tests."""
    wheel = Path(subprocess.check_output(["scripts/wheel"], text=True).strip())
    folder = wheel.parents[1] / "benchmark-wheel"
    python = str(folder / "bin/python")
    ours.output_of([sys.executable, "-m", "venv", "--clear", str(folder)])
    pins = "python/tests/requirements.txt"
    ours.output_of([python, "-m", "pip", "install", "--constraint", pins, "scipy", str(wheel)])
    return python


def seconds(package: str, call: str) -> float:
    timer = TIMER.format(package=package, call=call, budget=ours.BUDGET)
    one_thread = {"RAYON_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return float(ours.output_of([interpreter(), "-I", "-c", timer], one_thread))


def against_scipy(call: str) -> list[str]:
    return race(seconds("exactquad", call), "SciPy", seconds("scipy", call))


TABLE = Table(
    "Python",
    ["Call", "Seconds", "Peer", "Peer's seconds", "Ratio"],
    {
        f"`{call.format(n)}`": partial(against_scipy, call.format(n))
        for call in CALLS
        for n in SIZES
    },
)
