"""The library's rounded numbers as NumPy arrays, and those as mpmath's numbers."""

import math
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[Any]

# By the bits after the leading one. Which of them `longdouble` is depends on the machine.
_BINARY_TYPES = {23: "f32", 52: "f64", 63: "f80", 112: "f128"}
# Beyond those of the digits, so that the roundings of the conversion do not reach them.
_GUARD_BITS = 32


class Numbers:
    """The kind of number that a caller asked for."""

    def __init__(self, digits: Any, dtype: DTypeLike | None) -> None:
        if digits is not None and dtype is not None:
            raise TypeError("`digits` and `dtype` exclude each other")
        # The library's name of the binary type; None for `Decimal`.
        self.name: str | None = None
        self.dtype: np.dtype[Any] = np.dtype(object if digits is not None else dtype)
        if digits is None:
            if self.dtype.kind == "f" and self.dtype.isnative:
                self.name = _BINARY_TYPES.get(np.finfo(self.dtype.str).nmant)
            if self.name is None:
                raise InputError(
                    f"`dtype` must be float32, float64 or longdouble, not {self.dtype}"
                )

    def has_native_layout(self) -> bool:
        """Whether the native module can fill such an array."""
        return (self.name, self.dtype.itemsize) in {("f32", 4), ("f64", 8), ("f80", 16)}

    def of_bytes(self, contents: bytearray, is_complex: bool) -> Array:
        array = np.frombuffer(contents, self.dtype)
        return self._complex(array) if is_complex else array

    def of_cells(self, cells: list[Any], *, is_matrix: bool = False) -> Array:
        """Each cell is the text of a number, or a list of those of its two parts."""
        shape: tuple[int, ...] = (len(cells), -1) if is_matrix else (len(cells),)
        cells = [cell for row in cells for cell in row] if is_matrix else cells
        is_complex = any(isinstance(cell, list) for cell in cells)
        if is_complex:
            cells = [x for cell in cells for x in (cell if isinstance(cell, list) else [cell, "0"])]
        # A binary number is printed with enough digits to read back.
        read = self.dtype.type if self.name else Decimal
        array = np.fromiter((read(cell) for cell in cells), self.dtype, len(cells))
        if is_complex and self.name is None:
            return array.reshape(*shape, 2)
        return (self._complex(array) if is_complex else array).reshape(shape)

    def _complex(self, parts: Array) -> Array:
        return parts.view(np.result_type(self.dtype, np.complex64))


def to_mpmath(array: Array, digits: int | None, dimensions: int) -> list[Any]:
    """Nested lists. A further axis than `dimensions` holds the two parts of complex decimals."""
    import mpmath

    def real(number: Any) -> Any:
        if not isinstance(number, Decimal):
            return mpmath.fdiv(*number.as_integer_ratio())
        sign, places, power = number.as_tuple()
        integer, scale = int(Decimal((sign, places, 0))), mpmath.mpf(10) ** abs(int(power))
        return mpmath.fdiv(integer, scale) if int(power) < 0 else mpmath.fmul(integer, scale)

    def convert(item: Any, depth: int) -> Any:
        if depth < dimensions:
            return [convert(inner, depth + 1) for inner in item]
        if isinstance(item, np.complexfloating):
            return mpmath.mpc(real(item.real), real(item.imag))
        return mpmath.mpc(*map(real, item)) if isinstance(item, np.ndarray) else real(item)

    bits = math.ceil(digits * math.log2(10)) if digits else np.finfo(array.dtype).nmant
    with mpmath.workprec(bits + _GUARD_BITS):
        return [convert(item, 1) for item in array]
