import json
import pickle
import sys
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import exactquad
import mpmath
import numpy as np
import pytest
from exactquad import AccuracyWarning, rule
from support import ROOT, assert_nearest, exactly, mpmath_rule, printed, same

TYPES = [np.float32, np.float64, np.longdouble]


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("options", [{}, {"barycentric": True}, {"basis": "legendre"}])
def test_arrays_are_correctly_rounded(dtype, options):
    x, w = rule("jacobi(1/2,2)", 11, dtype=dtype, **options)
    assert x.dtype == w.dtype == dtype and x.flags.writeable and x.flags.aligned
    for values, truths in zip((x, w), mpmath_rule(11, "jacobi", 0.5, 2), strict=True):
        assert_nearest(values, truths)


def test_digits_are_those_of_the_reference():
    reference = json.loads((ROOT / "tests/data/rules.json").read_text())[0]
    x, w = rule("1/(1+x)", len(reference["nodes"]), on=(0, 1), digits=100)
    assert list(x) == [Decimal(text) for text in reference["nodes"]]
    assert list(w) == [Decimal(text) for text in reference["weights"]]


def test_a_rule_carries_what_is_known_of_it():
    kronrod = rule("legendre", 5, kind="kronrod")
    assert (kronrod.degree, kronrod.accuracy, kronrod.digits) == (7, "proved", None)
    assert list(kronrod.embedded_weights) == [0, 1, 0, 1, 0]
    assert kronrod[1] is kronrod.weights and kronrod.weights[2] == 28 / 45
    assert kronrod.barycentric_weights is None
    assert "negative" in rule("legendre", 9, kind="newton-cotes").notes[0]
    assert list(rule("legendre", 3, barycentric=True).barycentric_weights) == [0.5, -1, 0.5]


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("hermite --normalize --scaled", {"normalize": True, "scaled": True}),
        ("a*x --let a=1/3 --on 0,a", {"let": {"a": Fraction(1, 3)}, "on": (0, "a")}),
        ("legendre --fixed -1,1/2", {"fixed": [-1, 0.5]}),
        ("legendre --extend 1,3", {"extend": (1, 3)}),
        ("hermite --kind kronrod --complex", {"kind": "kronrod", "complex": True}),
        ("2+cos(t) --circle --kind szego", {"circle": True, "kind": "szego"}),
        ("legendre --rows 1..3", {"rows": (1, 3)}),
        ("legendre --solver qz", {"solver": "qz", "verify": True, "proved": True, "threads": 1}),
    ],
)
def test_keywords_mean_what_the_options_do(words, options):
    weight, *flags = words.split()
    expected = printed("rule", weight, *flags, "-n", "7", "--digits", "20")
    assert rule(weight, 7, digits=20, **options).format() == expected


def test_formats_round_from_the_true_values():
    doubles = rule("legendre", 4)
    words = ["rule", "legendre", "-n", "4", "--format", "c", "--name", "g"]
    assert doubles.format("c", name="g") == printed(*words, "--type", "f64")
    assert doubles.format("c", name="g", type="f128") == printed(*words, "--type", "f128")
    assert ElementTree.fromstring(doubles.plot()).tag.endswith("svg")


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("barycentric", [False, True])
def test_complex_rules_have_complex_arrays(dtype, barycentric):
    z, w = rule("1", 4, circle=True, kind="szego", dtype=dtype, barycentric=barycentric)
    assert list(z) == [-1j, 1, 1j, -1] and list(w) == [0.25] * 4 and z.real.dtype == dtype


def test_complex_decimals_are_pairs():
    szego = rule("1", 4, circle=True, kind="szego", digits=3)
    assert szego.nodes.tolist() == [[0, -1], [1, 0], [0, 1], [-1, 0]]
    assert szego.to_mpmath()[0] == [-1j, 1, 1j, -1]


def test_mpmath_gets_every_digit_at_its_default_precision():
    digits = sys.int_info.default_max_str_digits + 700
    long = rule("legendre", 2, digits=digits)
    node = long.to_mpmath()[0][1]
    assert mpmath.mp.prec == 53
    assert abs(exactly(node) - exactly(long.nodes[1])) < Fraction(1, 10 ** (digits + 5))
    assert abs(3 * exactly(node) ** 2 - 1) < Fraction(2, 10**digits)
    for dtype in TYPES:
        binary = rule("laguerre", 9, dtype=dtype)
        assert list(map(exactly, binary.to_mpmath()[1])) == list(map(exactly, binary.weights))


@pytest.mark.parametrize(
    ("end", "value"),
    [
        (0.1, Fraction(0.1)),
        (np.float32(0.1), Fraction(float(np.float32(0.1)))),
        (np.longdouble(1) / 3, exactly(np.longdouble(1) / 3)),
        (np.array(0.1), Fraction(0.1)),
        (mpmath.mpf(0.1), Fraction(0.1)),
        ("0.1", Fraction(1, 10)),
        (Decimal("1E-1"), Fraction(1, 10)),
        (Fraction(1, 8), Fraction(1, 8)),
        (np.int8(3), 3),
        pytest.param(10**5000, 10**5000, id="long"),
    ],
)
@pytest.mark.filterwarnings("ignore:the float")
def test_numbers_are_taken_exactly(end, value):
    assert exactly(rule("legendre", 1, on=(0, end), digits=80).weights[0]) == value


def test_a_float_draws_a_warning_only_where_its_rounding_shows():
    rule("legendre", 2, on=(0, 0.1))
    rule("legendre", 2, on=(0, 0.25), digits=50)
    with pytest.warns(AccuracyWarning, match='write "0.1"') as caught:
        rule("legendre", 2, on=(0, 0.1), digits=50)
    assert caught[0].filename == __file__


def test_underflow_draws_a_warning():
    with pytest.warns(AccuracyWarning, match="underflows.*`scaled=True`"):
        assert rule("laguerre", 50, dtype=np.float32).weights[-1] == 0


def test_a_rule_shows_as_a_short_table():
    long = rule("where(x<1/2,1,2)", 12, on=(0, 1), digits=200)
    lines = repr(long).splitlines()
    assert len(lines) == 11 and max(map(len, lines)) < 100 and "degree 23, proved" in lines[0]
    table = ElementTree.fromstring(long._repr_html_())
    assert "x<1/2" in table.find("caption").text
    assert table.find("tbody/tr/td").text.startswith(f"{long.nodes[0]:e}"[:30])
    assert len(table.findall("tbody/tr")) == 9


def test_every_result_shows_and_survives_a_pickle():
    for result in [
        rule("legendre", 3),
        rule(points=[1, 2, 4], n=2, digits=5),
        rule("sin(t)^2", 2, circle=True, digits=5),
        exactquad.collocation("legendre", 2),
        exactquad.moments("legendre", 20, exact=True),
        exactquad.recurrence("legendre", 2),
        exactquad.matrices("legendre", 12),
        exactquad.bases("legendre", 2),
        exactquad.cubature("cube", 3),
    ]:
        copy = pickle.loads(pickle.dumps(result))
        assert repr(copy) == repr(result) and copy.format("json") == result.format("json")
        assert ElementTree.fromstring(result._repr_html_()).findall("tbody/tr")


def test_the_rule_of_a_lambda_survives_a_pickle():
    made = rule(lambda x: x, 1, on=(0, 1))
    copy = pickle.loads(pickle.dumps(made))
    assert same(copy, made) and "estimated" in made.format()
    with pytest.raises(exactquad.InputError, match="not pickled"):
        copy.format()
