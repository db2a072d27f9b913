import itertools
import math
import pickle
import re
from decimal import Decimal

import mpmath
import numpy as np
import pytest
from exactquad import (
    Error,
    InputError,
    LimitError,
    NoRuleError,
    bases,
    check,
    collocation,
    cubature,
    matrices,
    moments,
    recurrence,
    refine,
    rule,
)
from exactquad._errors import reworded
from support import ROOT

FLAG = re.compile(r"(?<![\w-])(--[a-z]|-n\b)")
HERE = __file__


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: rule("x", 2), InputError, "`on=(0, 1)`"),
        (lambda: rule("legendre"), InputError, "give it with `n`"),
        (lambda: rule("legendre", 0), InputError, "`n` must be 1 or more"),
        (lambda: rule("legendre", -1), InputError, "`n`"),
        (lambda: rule("legendre", 2, digits=0), InputError, "`digits`"),
        (lambda: rule("legendre", 2, threads=0), InputError, "`threads`"),
        (lambda: rule("legendre", 2, rows=(0, 1)), InputError, "`rows=(0, 1)`"),
        (lambda: rule("legendre", 2, kind="gaus"), InputError, "choose from"),
        (lambda: rule("legendre", 2, dtype=int), InputError, "`dtype`"),
        (lambda: rule("legendre", 2, dtype=np.dtype(float).newbyteorder()), InputError, "`dtype`"),
        (lambda: rule("legendre", 2, input_digits=5), InputError, "`input_digits`"),
        (lambda: rule("legendre", 2, on=(0, math.nan)), InputError, "nan"),
        (lambda: rule("legendre", 2).format("c", name="1"), InputError, "`name`"),
        (lambda: rule("a*x", 2, on=(0, 1)), InputError, '`let={"a": value}`'),
        (lambda: rule("x --n -n", 2, on=(0, 1)), InputError, "\n  x --n -n\n"),
        (lambda: rule("hermite", 7, kind="kronrod"), NoRuleError, "`complex=True`"),
        (lambda: rule("x", 3, on=(-1, 1)), NoRuleError, "another `n`"),
        (lambda: rule("laguerre(200)", 2), InputError, "wider `dtype`"),
        (lambda: rule(points=[1, 2], n=3), InputError, "`n=2`"),
        (lambda: rule(moments=[1, math.inf]), InputError, "at index 1"),
        (lambda: rule(moments=[]), InputError, "empty"),
        (lambda: rule(points=([1, 2], [1])), InputError, "differ in length"),
        (lambda: rule(mpmath.exp, 2), InputError, "`on="),
        (lambda: moments("legendre", 2).format("c"), InputError, "rules only"),
        (lambda: cubature("cube", 3, kind="symmetric"), InputError, "drop `kind`"),
        (lambda: refine([]), InputError, "data"),
        (lambda: check(HERE, on=(0, 1)), InputError, "`weight`"),
        (lambda: check(HERE, n=2), InputError, "`weight`"),
        (lambda: check(HERE, unsafe_fixes=True), InputError, "`fix=True` or `diff=True`"),
        (lambda: check(HERE, strict=True, min_digits=3), InputError, "`min_digits`"),
        (lambda: rule(), TypeError, "exactly one"),
        (lambda: rule("legendre", moments=[1, 2]), TypeError, "exactly one"),
        (lambda: rule([1, 2], 1), TypeError, "`moments`"),
        (lambda: rule("legendre", 2.0), TypeError, "integer"),
        (lambda: rule("legendre", 2, normalise=True), TypeError, "'normalise'"),
        (lambda: rule("legendre", 2, scaled="no"), TypeError, "True or False"),
        (lambda: rule("legendre", 2, on="01"), TypeError, "pair"),
        (lambda: rule("legendre", 2, rows=range(1, 3)), TypeError, "pair"),
        (lambda: rule("legendre", 2, digits=5, dtype=float), TypeError, "exclude"),
        (lambda: rule(points=np.ones((3, 2))), TypeError, "pair"),
        (lambda: rule(points=np.ma.array([1, 2], mask=[0, 1]), n=1), TypeError, "numbers"),
        (lambda: moments("legendre", 2, kind="lobatto"), TypeError, "'kind'"),
        (lambda: recurrence("legendre", 2, basis="legendre"), TypeError, "`basis`"),
    ],
)
def test_errors_speak_of_keywords(call, error, words):
    with pytest.raises(error) as caught:
        call()
    assert words in str(caught.value)
    assert not FLAG.search(str(caught.value).split("\n")[0])
    assert type(pickle.loads(pickle.dumps(caught.value))) is type(caught.value)


def test_no_stored_message_of_the_program_keeps_a_flag():
    texts = [path.read_text() for path in (ROOT / "snapshots").rglob("*.snap")]
    messages = re.findall(r"^(?:error|warning): (.*)", "\n".join(texts), re.MULTILINE)
    # These are about the words of a command line, which Python has none of.
    messages = [message for message in messages if not re.search("'-|`-", message)]
    assert sum(bool(FLAG.search(message)) for message in messages) > 10
    assert [message for message in map(reworded, messages) if FLAG.search(message)] == []


@pytest.mark.parametrize(
    "call",
    [
        lambda: rule("legendre", 10**9),
        lambda: rule("legendre", 2**64),
        lambda: rule("legendre", 10**5000),
        lambda: rule("legendre", 2, digits=2**32 - 1),
        lambda: rule("legendre", 10**6, digits=10**6),
        lambda: rule("legendre", 2, threads=10**6),
        lambda: rule("1/(1+x)", 10**6, on=(0, 1)),
        lambda: rule("legendre", 2, on=(0, 1 << 10**8)),
        lambda: rule("legendre", 2, on=(0, mpmath.mpf(2) ** 10**12)),
        lambda: rule("legendre", 2, on=(0, Decimal("1e999999999"))),
        lambda: rule("x+" * 10**7 + "x", 2, on=(0, 1)),
        lambda: rule("(" * 10**5 + "x" + ")" * 10**5, 2, on=(0, 1)),
        lambda: rule("legendre", 2, fixed=itertools.count()),
        lambda: rule(points=range(10**18), n=2),
        lambda: rule(points=np.broadcast_to(1.0, 10**15), n=2),
        lambda: rule(moments="/dev/zero"),
        lambda: rule(pencil=([[0] * 10**6] * 10**6,) * 2, known=(1, 1)),
        lambda: collocation("legendre", 10**6),
        lambda: moments("legendre", 10**7),
        lambda: recurrence("legendre", 10**7),
        lambda: matrices("legendre", 10**5),
        lambda: bases("legendre", 3, bits=[2**32 - 1]),
        lambda: cubature("cube", 10**6),
        lambda: refine(np.broadcast_to(np.float32(1), (10**14, 3))),
    ],
)
def test_hostile_sizes_are_refused(call):
    with pytest.raises(LimitError):
        call()


def test_the_deepest_expression_fits_the_stack():
    weight = "sqrt(1+" * 120 + "x" + ")" * 120
    assert moments(f"{weight}*delta(x)", 1)[0] == pytest.approx((1 + 5**0.5) / 2)
    assert moments("(" * 250 + "x" + ")" * 250, 1, on=(0, 2))[0] == 2


def test_exceptions_are_of_the_usual_kinds():
    assert issubclass(LimitError, ValueError) and issubclass(NoRuleError, ArithmeticError)
    assert issubclass(LimitError, Error) and issubclass(NoRuleError, Error)
