import math
import threading
from decimal import Decimal
from fractions import Fraction

import exactquad
import mpmath
import numpy as np
import pytest
import sympy
from exactquad import AccuracyWarning, InputError, _distributions, _symbolic, moments, rule
from scipy import stats
from support import ROOT, assert_nearest, mpmath_rule, same

x, y, a = sympy.symbols("x y a")
HALF = sympy.Rational(1, 2)


def test_sympy_names_its_own_variable_and_parameters():
    laguerre = rule(y**a * sympy.exp(-y), 4, on=(0, sympy.oo), let={a: HALF})
    for values, truths in zip(laguerre, mpmath_rule(4, "glaguerre", 0.5), strict=True):
        assert_nearest(values, truths)
    assert laguerre.accuracy == "proved"
    assert list(moments(sympy.Lambda(y, sympy.sin(y) ** 2), 3, circle=True)) == [0.5, 0, -0.25]
    assert moments(1 + 2 * sympy.DiracDelta(x), 1, on=(-1, 1))[0] == 4


FUNCTIONS = [
    function(*[sympy.Rational(3, 2)][: count - 1], x + int(function in (sympy.acosh, sympy.zeta)))
    for function, count in _symbolic._FUNCTIONS
    if function is not sympy.DiracDelta
]


@pytest.mark.parametrize(
    "expression",
    [
        *FUNCTIONS,
        *(constant * x for constant in _symbolic._CONSTANTS if constant.is_real),
        sympy.beta(x + 1, 2 - x),
        sympy.digamma(x),
        (-2) ** (4 * x + 1) / (x - 3) ** 3 - x ** (x**2) + (x**x) ** (1 / x),
        sympy.Float(0.1) * x + sympy.Float("-0.1", 40) ** 3,
        sympy.Max(x, 1 - x, x**2) - sympy.Min(x, HALF),
        sympy.Piecewise((1, (x > 0) & (x < HALF)), (2, True)),
        sympy.Piecewise((1, (x > HALF) & (x < 1)), (3, (x < 0) | (x >= HALF / 4)), (2, True)),
    ],
    ids=str,
)
def test_sympy_expressions_keep_their_values(expression):
    at = sympy.Rational(1, 4)
    # The mass of a unit point mass times the expression.
    text = _symbolic.weight(expression, exactquad._numbers.Writer(), "x")
    mass = moments(f"({text})*delta(x-1/4)", 1, digits=25)[0]
    assert abs(sympy.Rational(str(mass)) / expression.subs(x, at).evalf(40) - 1) < 1e-24


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        (x * y, "symbols x, y"),
        (sympy.yn(1, x), "not known"),
        (sympy.Function("exp")(x), "not known"),
        (sympy.Piecewise((1, x < HALF)), "every point"),
        (sympy.Piecewise((1, sympy.Eq(x, 0)), (2, True)), "condition"),
    ],
)
def test_sympy_expressions_that_are_not_understood_are_refused(expression, cause):
    with pytest.raises(InputError, match=cause):
        rule(expression, 2, on=(0, 1))


SHAPES = {
    "bernoulli": [0.3],
    "beta": [2.5, 1.5],
    "binom": [7, 0.3],
    "chi": [3],
    "chi2": [5],
    "gamma": [2.5],
    "geom": [0.3],
    "hypergeom": [20, 7, 12],
    "lognorm": [0.5],
    "nbinom": [4, 0.3],
    "pareto": [6.5],
    "poisson": [2.5],
    "t": [7],
    "triang": [0.3],
    "weibull_min": [1.5],
}


@pytest.mark.parametrize("name", _distributions._LAWS)
def test_distributions_have_scipys_moments(name):
    family, shapes = getattr(stats, name), SHAPES.get(name, [])
    frozen = [family(*shapes)]
    if isinstance(family, stats.rv_continuous):
        named = dict(zip((family.shapes or "").split(", "), shapes, strict=False))
        frozen += [family(scale=0.7, **named), family(*shapes, -0.25, 2)]
    for law in frozen:
        expected = [1, law.moment(1), law.moment(2)]
        np.testing.assert_allclose(moments(law, 3), expected, rtol=1e-9, atol=1e-14)


@pytest.mark.parametrize(
    "law", [stats.norm(), stats.beta(2, 3), stats.beta(2, 3, 0.5, 0.5), stats.poisson(2)]
)
def test_an_interval_cuts_a_distribution_off(law):
    assert moments(law, 1, on=(0.25, 1.5))[0] == pytest.approx(law.cdf(1.5) - law.cdf(0.25))


def test_distributions_that_are_not_understood_are_refused():
    class Impostor(stats.rv_continuous):
        def _pdf(self, x):
            return 2 * x

    for law, cause in [
        (stats.cauchy(), "cauchy is not known"),
        (Impostor(a=0, b=1, name="norm")(), "not known"),
        (stats.poisson(2, loc=1), "loc"),
        (stats.gamma(2, 1, -1), "out of range"),
    ]:
        with pytest.raises(InputError, match=cause):
            rule(law, 2)
    with pytest.raises(TypeError, match="frozen"):
        rule(stats.norm, 2)


@pytest.mark.parametrize(
    "source",
    [
        {"moments": [2, Decimal(0), Fraction(2, 3), 0.0]},
        {"moments": (value for value in [2, 0, sympy.Rational(2, 3), "0"])},
        {"moments": [2, 0, 0, 0], "basis": "legendre"},
        {"recurrence": ([0, 0], [2, "1/3"])},
        {"points": (["-sqrt(3/5)", 0, "sqrt(3/5)"], ["5/9", "8/9", "5/9"]), "n": 2},
        {"density": np.array([[-1, 0, 1], [1, 1, 1]]), "n": 2},
        {"pencil": ([[0, "2/3"], ["2/3", 0]], sympy.diag(2, "2/3")), "known": (2, y)},
    ],
)
def test_data_gives_the_rule_of_its_measure(source):
    for values, truths in zip(rule(**source), mpmath_rule(2, "legendre"), strict=True):
        assert_nearest(values, truths)


def test_no_column_of_an_array_is_taken_for_an_index():
    assert same(rule(points=([0, 1, 2], [1, 2, 5]), n=1), [[1.5], [8]])
    assert same(rule(points=np.arange(4), n=1), [[1.5], [4]])
    assert same(rule(recurrence=([0], [2])), [[0], [2]])
    assert same(rule(moments=[1, 2]), [[2], [1]])


def test_complex_moments_lie_on_the_circle():
    supplied = rule(moments=[1, -0.5j, 0], circle=True)
    assert same(supplied, rule("1-sin(t)", 2, circle=True))


def test_floats_among_moments_are_exact_unless_said_otherwise():
    with pytest.warns(AccuracyWarning, match="taken as exact"):
        assert Fraction(rule(moments=[1, 0.1], digits=60).nodes[0]) == Fraction(0.1)
    with pytest.warns(AccuracyWarning, match=r"supports \d+ of the 30 digits"):
        rounded = rule(moments=[1, 1 / 3], digits=30, input_digits=12)
    with pytest.raises(exactquad.NotEstablishedError, match="`digits` gives"):
        rule(moments=[1, 1 / 3], input_digits=12)
    assert 9 <= rounded.digits <= 12
    assert rounded.nodes[0] == Decimal("0." + "3" * rounded.digits)


def test_data_may_be_a_file(tmp_path):
    path = tmp_path / "wide.csv"
    path.write_text("id;place;count\r\n7;1/2;1\r\n9;3/2;3\r\n", encoding="utf-16")
    assert same(rule(points=path, columns=("place", 3), n=1), [[1.25], [4]])
    logarithm = rule(moments=str(ROOT / "tests/data_files/samples/moments.csv"))
    assert same(logarithm, rule("-ln(x)", 3, on=(0, 1)))
    with pytest.raises(FileNotFoundError):
        rule(moments=tmp_path / "missing")


def test_a_callable_gives_an_estimated_rule():
    threads = set()

    def weight(x):
        threads.add(threading.current_thread())
        return (1 - x) / mpmath.sqrt(1 + x)

    estimated = rule(weight, 3, on=(-1, 1), dtype=np.longdouble)
    for values, truths in zip(estimated, mpmath_rule(3, "jacobi", 1, -0.5), strict=True):
        assert_nearest(values, truths)
    assert estimated.accuracy == "estimated"
    assert threads == {threading.current_thread()} and mpmath.mp.prec == 53
    with pytest.raises(exactquad.NotEstablishedError, match="`proved=True`"):
        rule(weight, 3, on=(-1, 1), proved=True)


def test_a_callable_may_be_negative_jump_and_call_the_package():
    def step(x):
        return -rule("legendre", 1)[1][0] if x < 1 else Fraction(1, 3)

    assert moments(step, 1, on=(0, 2), breaks=[1])[0] == -5 / 3


def test_a_symmetric_callable_must_be_declared():
    with pytest.raises(exactquad.NotEstablishedError, match="`symmetric=True`"):
        rule(lambda x: 1, 1, on=(-1, 1), digits=3)
    hermite = rule(lambda x: mpmath.exp(-x * x), 3, on=(-math.inf, math.inf), symmetric=True)
    for values, truths in zip(hermite, mpmath_rule(3, "hermite"), strict=True):
        assert_nearest(values, truths)


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), KeyboardInterrupt(), SystemExit()])
def test_the_exception_of_a_callable_is_passed_on(error):
    calls = []

    def weight(x):
        calls.append(x)
        if len(calls) == 20:
            raise error
        return x

    with pytest.raises(type(error)) as caught:
        rule(weight, 2, on=(0, 1))
    assert caught.value is error and len(calls) == 20 and mpmath.mp.prec == 53
    assert rule("legendre", 1).weights[0] == 2


@pytest.mark.parametrize(
    ("weight", "error", "cause"),
    [
        (math.exp, TypeError, "too few digits"),
        (lambda x: None, TypeError, "NoneType"),
        (lambda x: "1", TypeError, "str"),
        (mpmath.sqrt, InputError, "undefined"),
        (lambda x: math.nan, InputError, "undefined"),
        (lambda x: math.inf, exactquad.Error, None),
        (lambda x: mpmath.mpf(2) ** 10**12, exactquad.Error, None),
    ],
)
def test_a_callable_must_return_real_numbers_with_all_digits(weight, error, cause):
    with pytest.raises(error, match=cause):
        rule(weight, 2, on=(-1, 2))
