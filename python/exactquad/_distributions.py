"""The frozen distributions of `scipy.stats` as weights."""

import math
import sys
from typing import Any, NamedTuple

from ._errors import InputError
from ._numbers import Writer


class _Law(NamedTuple):
    # Our family, in SciPy's parameters. It serves if it takes those of `loc` and `scale` in use.
    family: str | None
    # For the others: the density of z = (x - loc) / scale, and the ends of the support in x.
    density: str | None = None
    ends: tuple[str | None, str | None] = ("{loc}", None)


_LAWS = {
    "bernoulli": _Law("bernoulli({p})"),
    "beta": _Law(
        "beta({a},{b})",
        "{z}^({a}-1)*(1-{z})^({b}-1)*gamma({a}+{b})/(gamma({a})*gamma({b}))",
        ("{loc}", "{loc}+{scale}"),
    ),
    "binom": _Law("binomial({n},{p})"),
    "chi": _Law("chi({df})", "{z}^({df}-1)*exp(-{z}^2/2)/(gamma({df}/2)*2^({df}/2-1))"),
    "chi2": _Law("chi2({df})", "{z}^({df}/2-1)*exp(-{z}/2)/(gamma({df}/2)*2^({df}/2))"),
    "expon": _Law("exponential({scale})", "exp(-{z})"),
    "gamma": _Law("gamma({a},{scale})", "{z}^({a}-1)*exp(-{z})/gamma({a})"),
    "geom": _Law("geometric({p})"),
    "gumbel_r": _Law("gumbel({loc},{scale})"),
    "halfnorm": _Law(None, "sqrt(2/pi)*exp(-{z}^2/2)"),
    "hypergeom": _Law("hypergeometric({M},{n},{N})"),
    "laplace": _Law("laplace({loc},{scale})"),
    "logistic": _Law("logistic({loc},{scale})"),
    "lognorm": _Law("lognormal(ln({scale}),{s})", "exp(-(ln({z})/{s})^2/2)/({s}*{z}*sqrt(2*pi))"),
    "maxwell": _Law("maxwell({scale})", "sqrt(2/pi)*{z}^2*exp(-{z}^2/2)"),
    "nbinom": _Law("negbinomial({n},{p})"),
    "norm": _Law("normal({loc},{scale})"),
    "pareto": _Law("pareto({b},{scale})", "{b}/{z}^({b}+1)", ("{loc}+{scale}", None)),
    "poisson": _Law("poisson({mu})"),
    "rayleigh": _Law("rayleigh({scale})", "{z}*exp(-{z}^2/2)"),
    "t": _Law(
        "student({df})",
        "gamma(({df}+1)/2)/(gamma({df}/2)*sqrt({df}*pi))*(1+{z}^2/{df})^(-({df}+1)/2)",
        (None, None),
    ),
    "triang": _Law("triangular({loc},{loc}+{c}*{scale},{loc}+{scale})"),
    "uniform": _Law("uniform({loc},{loc}+{scale})"),
    "weibull_min": _Law("weibull({c},{scale})", "{c}*{z}^({c}-1)*exp(-{z}^{c})"),
}


def is_frozen(value: Any) -> bool:
    return all(hasattr(value, name) for name in ("dist", "args", "kwds"))


def weight(frozen: Any, writer: Writer, is_cut: bool) -> tuple[str, tuple[str, str] | None]:
    """The weight, and its interval unless it has a default or `is_cut` to another."""
    name = getattr(frozen.dist, "name", None)
    # Anyone may give a distribution of their own such a name.
    scipys = getattr(sys.modules.get("scipy.stats"), str(name), None)
    if name not in _LAWS or type(frozen.dist) is not type(scipys):
        raise InputError(
            f"the distribution {name} is not known here; give its density as a formula, or one "
            f"of {', '.join(_LAWS)}"
        )
    law, shapes = (
        _LAWS[name],
        str(getattr(frozen.dist, "shapes", None) or "").replace(",", " ").split(),
    )
    defaults = {"loc": 0, "scale": 1}
    given = defaults | dict(zip([*shapes, *defaults], frozen.args, strict=False)) | frozen.kwds
    texts = {key: writer.text(value, key) for key, value in given.items()}
    if math.isnan(frozen.support()[0]):
        raise InputError(f"the parameters of {name} are out of range")
    texts = {key: text if text.isdigit() else f"({text})" for key, text in texts.items()}
    used = [key for key, default in defaults.items() if given[key] != default]
    # An interval would move `beta`, and cuts off a discrete family only inside an expression.
    is_moved = is_cut and name == "beta"
    if law.family and not is_moved and all(f"{{{key}}}" in law.family for key in used):
        return ("1*" if is_cut else "") + law.family.format(**texts), None
    if law.density is None:
        raise InputError(f"{name} cannot be moved by `loc` here; add that to the nodes")
    z = "((x-{loc})/{scale})".format(**texts)
    text = f"{law.density.format(z=z, **texts)}/{texts['scale']}"
    lower, upper = (end and end.format(**texts) for end in law.ends)
    if not is_cut:
        return text, (lower or "-inf", upper or "inf")
    text = f"where(x > {lower}, {text}, 0)" if lower else text
    return f"where(x < {upper}, {text}, 0)" if upper else text, None
