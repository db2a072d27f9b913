import importlib.util
import inspect
import math
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import scipy.special
from exactquad import special
from support import assert_nearest, mpmath_rule

NAMES = [name for name in dir(scipy.special) if name.startswith("roots_")]
PARAMETERS = {"alpha": 0.3, "beta": 1.7, "p1": 2.3, "q1": 0.6}


def arguments(name):
    return [
        PARAMETERS[key]
        for key in inspect.signature(getattr(special, name)).parameters
        if key in PARAMETERS
    ]


def test_all_are_there_with_scipys_signatures():
    def signature(function):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()
        ]

    assert special.__all__ == NAMES and len(NAMES) == 15
    for name in NAMES:
        assert signature(getattr(special, name)) == signature(getattr(scipy.special, name))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("n", [1, 2, 7.0, np.int32(30)])
def test_conventions_are_scipys(name, n):
    ours = getattr(special, name)(n, *arguments(name), mu=True)
    theirs = getattr(scipy.special, name)(int(n), *arguments(name), mu=True)
    assert type(ours) is tuple and isinstance(ours[2], float)
    for own, other in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(own, other, rtol=1e-11, atol=1e-15)
    assert len(getattr(special, name)(n, *arguments(name))) == 2


def test_values_are_correctly_rounded_for_the_floats_as_they_are():
    x, w, mu = special.roots_jacobi(25, 0.3, 1.7, True)
    nodes, weights = mpmath_rule(25, "jacobi", 0.3, 1.7)
    with mpmath.workdps(70):
        assert_nearest([*x, *w, mu], [*nodes, *weights, mpmath.fsum(weights)])
    assert special.roots_genlaguerre(1, Fraction(-9, 10))[0][0] == 0.1
    assert special.roots_genlaguerre(1, -0.9)[0][0] == 1 - 0.9


@pytest.mark.parametrize("name", NAMES)
def test_bad_values_are_value_errors(name):
    function, good = getattr(special, name), arguments(name)
    for n in (0, -1, 2.5, math.nan, math.inf, 10**9, 10**400):
        with pytest.raises(ValueError):
            function(n, *good)
    for index in range(len(good)):
        for bad in (-1, math.nan, math.inf):
            with pytest.raises(ValueError):
                function(3, *good[:index], bad, *good[index + 1 :])


def test_underflow_is_quiet_and_overflow_is_not():
    assert special.roots_hermite(500)[1][0] == 0
    with pytest.raises(ValueError, match="overflows"):
        special.roots_genlaguerre(3, 200)


def scipys_tests():
    path = Path(scipy.special.__file__).parent / "tests/test_orthogonal.py"
    specification = importlib.util.spec_from_file_location("scipys_tests", path)
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


SCIPYS = scipys_tests()


@pytest.mark.parametrize("test", [name for name in dir(SCIPYS) if name.startswith("test_roots_")])
def test_scipys_own_tests_pass_with_ours_in_place(test, monkeypatch):
    for name in NAMES:
        monkeypatch.setattr(scipy.special, name, getattr(special, name))
    # Its cases run one by one, so that the one that is known to fail does not hide later ones.
    verify, failures = SCIPYS.verify_gauss_quad, []

    def recording(roots, *others, **tolerances):
        try:
            verify(roots, *others, **tolerances)
        except AssertionError:
            failures.append((*inspect.getclosurevars(roots).nonlocals.values(), others[4]))

    monkeypatch.setattr(SCIPYS, "verify_gauss_quad", recording)
    getattr(SCIPYS, test)()
    # At alpha = 238 the tolerance is tuned to SciPy's own rounding.
    assert set(failures) <= ({(238, 5)} if test == "test_roots_gegenbauer" else set())


def test_the_rule_that_scipys_test_refuses_is_right():
    truths = mpmath_rule(5, "jacobi", 237.5, 237.5)
    for values, truth in zip(special.roots_gegenbauer(5, 238), truths, strict=True):
        assert_nearest(values, truth)


@pytest.mark.parametrize("n", [1, 2, 21, 90, 2001])
@pytest.mark.parametrize("a, b", [(0.3, 1.7), (0, 0), (-0.5, -0.5), (-0.99, 3), (250.5, 0.1)])
def test_floats_and_fractions_give_one_jacobi_rule(n, a, b):
    quick = special.roots_jacobi(n, a, b, mu=True)
    general = special.roots_jacobi(n, Fraction(a), Fraction(b), mu=True)
    assert [part.tobytes() for part in quick] == [part.tobytes() for part in general]
