"""Gaussian quadrature for any weight, to any number of digits, every digit proved.

>>> import exactquad
>>> x, w = exactquad.rule("1/(1+x)", 2, on=(0, 1))
>>> x
array([0.18752233, 0.76668573])

`exactquad.special` stands in for the `roots_*` functions of `scipy.special`, and
`exactquad.testing` validates the rules of other codes.
"""

from . import _native, special, testing
from ._check import Report, check
from ._commands import bases, collocation, cubature, matrices, moments, recurrence, refine, rule
from ._errors import (
    AccuracyWarning,
    Error,
    InputError,
    LimitError,
    NoRuleError,
    NotEstablishedError,
)
from ._results import Bases, Collocation, CubatureRule, Matrices, Moments, Recurrence, Rule

__version__: str = _native.VERSION

__all__ = [
    "AccuracyWarning",
    "Bases",
    "Collocation",
    "CubatureRule",
    "Error",
    "InputError",
    "LimitError",
    "Matrices",
    "Moments",
    "NoRuleError",
    "NotEstablishedError",
    "Recurrence",
    "Report",
    "Rule",
    "bases",
    "check",
    "collocation",
    "cubature",
    "matrices",
    "moments",
    "recurrence",
    "refine",
    "rule",
    "special",
    "testing",
]

# Pickles and tracebacks then name no private module.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
