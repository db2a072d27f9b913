"""SymPy's expressions in the library's syntax.

Only functions that are known to mean the same in both are let through: SymPy's `yn`, for one, is
not ours.
"""

from typing import Any

import mpmath
import sympy

from ._errors import InputError
from ._numbers import Writer

_CONSTANTS = {
    sympy.pi: "pi",
    sympy.E: "e",
    sympy.I: "i",
    sympy.oo: "inf",
    -sympy.oo: "-inf",
    sympy.GoldenRatio: "((1+sqrt(5))/2)",
    sympy.Catalan: "dirichlet_beta(2)",
    sympy.EulerGamma: "(-digamma(1))",
}
_SAME_NAME = (
    "exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh acosh "
    "atanh gamma erf erfc zeta airyai sign"
)
# By the function and the number of its arguments.
_FUNCTIONS = {(getattr(sympy, name), 1): name + "({0})" for name in _SAME_NAME.split()} | {
    (sympy.Abs, 1): "abs({0})",
    (sympy.DiracDelta, 1): "delta({0})",
    (sympy.Heaviside, 1): "heaviside({0})",
    (sympy.besseli, 2): "besseli({0},{1})",
    (sympy.besselj, 2): "besselj({0},{1})",
    (sympy.besselk, 2): "besselk({0},{1})",
    (sympy.bessely, 2): "bessely({0},{1})",
    (sympy.beta, 2): "(gamma({0})*gamma({1})/gamma({0}+({1})))",
    (sympy.expint, 2): "expint({0},{1})",
    (sympy.factorial, 1): "gamma(1+({0}))",
    (sympy.loggamma, 1): "ln(gamma({0}))",
    (sympy.lowergamma, 2): "(gamma({0})*gammainc({0},{1}))",
    (sympy.uppergamma, 2): "(gamma({0})*gammaincc({0},{1}))",
}
_COMPARISONS = (sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge)


def weight(expression: Any, writer: Writer, variable: str) -> str:
    """The one symbol that has no value becomes `variable`."""
    if isinstance(expression, sympy.Lambda):
        expression = expression.expr
    free = [symbol for symbol in expression.free_symbols if str(symbol) not in writer.names]
    if len(free) > 1:
        listed = ", ".join(sorted(map(str, free)))
        raise InputError(f"the weight has the symbols {listed}; give all but one a value in `let`")
    return _Printer(writer, dict.fromkeys(free, variable), False).text(expression)


def formula(expression: Any, writer: Writer, *, may_be_rounded: bool) -> str:
    return _Printer(writer, {}, may_be_rounded).text(expression)


class _Printer:
    def __init__(self, writer: Writer, variables: dict[Any, str], may_be_rounded: bool) -> None:
        self.writer, self.variables, self.may_be_rounded = writer, variables, may_be_rounded

    def text(self, node: Any) -> str:
        if node.is_Rational:
            return self.writer.text(node, "weight")
        if node.is_Float:
            value = mpmath.mp.make_mpf(node._mpf_)
            number = float(value) if float(value) == value else value
            return self.writer.text(number, "weight", may_be_rounded=self.may_be_rounded)
        if node in self.variables:
            return self.variables[node]
        if node.is_Symbol:
            if str(node) not in self.writer.names:
                raise InputError(f"the symbol {node} has no value; give it one in `let`")
            return str(node)
        if node in _CONSTANTS:
            return _CONSTANTS[node]
        if node.is_Add:
            return " + ".join(map(self.text, node.args))
        if node.is_Mul:
            return "*".join(
                self.text(part) if part.is_Pow else self.operand(part) for part in node.args
            )
        if node.is_Pow:
            return "^".join(map(self.operand, node.args))
        if isinstance(node, sympy.Piecewise):
            return self.pieces(node.args)
        if isinstance(node, sympy.Min | sympy.Max):
            name, (text, *others) = type(node).__name__.lower(), map(self.text, node.args)
            for other in others:
                text = f"{name}({text},{other})"
            return text
        if isinstance(node, sympy.polygamma) and node.args[0] == 0:
            return f"digamma({self.text(node.args[1])})"
        # Unlike `args`, this leaves out a Heaviside step's usual value at zero.
        arguments = getattr(node, "pargs", node.args)
        if (node.func, len(arguments)) not in _FUNCTIONS:
            raise InputError(
                f"SymPy's {node} is not known here; rewrite it, or pass a function on mpmath "
                'numbers, such as sympy.lambdify(x, weight, "mpmath")'
            )
        return _FUNCTIONS[node.func, len(arguments)].format(*map(self.text, arguments))

    def operand(self, node: Any) -> str:
        is_whole = node.is_Integer and node >= 0
        is_tight = is_whole or node.is_Symbol or node.is_NumberSymbol or node.is_Function
        return self.text(node) if is_tight else f"({self.text(node)})"

    def pieces(self, pieces: Any) -> str:
        *others, (last, condition) = pieces
        if condition != sympy.true:
            raise InputError("a Piecewise must cover every point; end it with (0, True)")
        text = self.text(last)
        for value, condition in reversed(others):
            text = self.choice(condition, self.text(value), text)
        return text

    def choice(self, condition: Any, then: str, otherwise: str) -> str:
        if isinstance(condition, _COMPARISONS):
            left, right = map(self.text, condition.args)
            return f"where({left} {condition.rel_op} {right}, {then}, {otherwise})"
        if isinstance(condition, sympy.And):
            for part in condition.args:
                then = self.choice(part, then, otherwise)
            return then
        if isinstance(condition, sympy.Or):
            for part in condition.args:
                otherwise = self.choice(part, then, otherwise)
            return otherwise
        raise InputError(f"the condition {condition} is not known here; use <, <=, >, >=, & and |")
