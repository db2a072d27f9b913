"""References that do not come from exactquad, and ways to run it in another process."""

import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np

ROOT = Path(__file__).parents[2]


def exactly(number):
    if hasattr(number, "_mpf_"):
        return Fraction(*mpmath.libmp.to_rational(number._mpf_))
    return Fraction(*number.as_integer_ratio())


def assert_nearest(values, truths):
    """No neighbour of a value, in its own type, is nearer to the truth. Below 1e-45 that is 0."""
    for value, truth in zip(values, truths, strict=True):
        truth = exactly(truth) if abs(truth) > 1e-45 else 0
        for side in (-np.inf, np.inf):
            neighbour = np.nextafter(value, type(value)(side))
            assert abs(exactly(value) - truth) <= abs(exactly(neighbour) - truth)


def mpmath_rule(n, family, *parameters):
    with mpmath.workdps(70):
        x, w = mpmath.mp.gauss_quadrature(n, family, *map(mpmath.mpf, parameters))
        return list(x), list(w)


def same(first, second):
    return all(np.array_equal(a, b) for a, b in zip(first, second, strict=True))


def python(*words, **options):
    return subprocess.run(
        [sys.executable, *words],
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
        **options,
    )


def printed(*words):
    done = python("-m", "exactquad", *words)
    assert done.returncode == 0, done.stderr
    return done.stdout
