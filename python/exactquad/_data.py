"""Files and arrays as the library's data: a name, and the bytes of a file."""

import json
import os
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from ._errors import InputError, LimitError
from ._native import MOST_ENTRIES, MOST_FILE_BYTES
from ._numbers import Writer, is_sequence, items, pair, too_many_entries

Data: TypeAlias = tuple[str, bytes]

# With these names the reader need not guess what a column is.
_COLUMNS = {
    "moments": ["moment"],
    "recurrence": ["alpha", "beta"],
    "points": ["x", "mass"],
    "density": ["x", "density"],
}


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def of_file(path: Any) -> Data:
    with open(path, "rb") as file:
        contents = file.read(MOST_FILE_BYTES + 1)
    name = os.fsencode(path).decode(errors="replace")
    if len(contents) > MOST_FILE_BYTES:
        raise LimitError(f"{name} is past the limit of {MOST_FILE_BYTES} bytes in a file")
    return name, contents


def of_columns(value: Any, keyword: str, writer: Writer, may_be_rounded: bool) -> Data:
    """The value of `moments`, `recurrence`, `points` or `density`."""
    if is_path(value):
        return of_file(value)
    names, columns = _COLUMNS[keyword], [items(value, keyword)]
    is_flat = keyword == "moments" or keyword == "points" and not any(map(is_sequence, columns[0]))
    if not is_flat:
        both = pair(columns[0], keyword, f"{', '.join(names)} of two sequences")
        columns = [items(column, keyword) for column in both]
        if len(columns[0]) != len(columns[1]):
            raise InputError(f"the two sequences of `{keyword}` differ in length")
    if not columns[0]:
        raise InputError(f"`{keyword}` is empty")
    texts = [[writer.text(x, keyword, may_be_rounded=may_be_rounded) for x in c] for c in columns]
    return _of_lines([dict(zip(names, row, strict=False)) for row in zip(*texts, strict=True)])


def of_matrix(value: Any, writer: Writer, may_be_rounded: bool) -> Data:
    if is_path(value):
        return of_file(value)
    rows = _rows(value, "pencil")
    return _of_lines(
        [[writer.text(x, "pencil", may_be_rounded=may_be_rounded) for x in row] for row in rows]
    )


def of_cubature(points: Any, weights: Any) -> Data:
    if weights is None and is_path(points):
        return of_file(points)
    rows = _rows(_as_printed(points), "points")
    if weights is not None:
        weights = items(_as_printed(weights), "weights")
        if len(weights) != len(rows):
            raise InputError(f"there are {len(rows)} points, but {len(weights)} weights")
        rows = [[*row, weight] for row, weight in zip(rows, weights, strict=True)]
    texts = [[_approximation(x) for x in row] for row in rows]
    if weights is None or not texts:
        return _of_lines(texts)
    named = {"points": [row[:-1] for row in texts], "weights": [row[-1] for row in texts]}
    return "data", json.dumps(named).encode()


def _as_printed(value: Any) -> Any:
    """Keeps the digits of a `float32` array from growing to those of a double."""
    is_single = isinstance(value, np.ndarray) and value.dtype == np.float32
    return value.astype(str) if is_single and value.size <= MOST_ENTRIES else value


def _approximation(value: Any) -> str:
    """The digits that a float prints with tell `refine` how far to trust it."""
    if isinstance(value, float | np.floating | Decimal) or hasattr(value, "_mpf_"):
        return str(value)
    return Writer().text(value, "points")


def _rows(value: Any, keyword: str) -> list[list[Any]]:
    rows, entries = [], 0
    for row in items(value, keyword):
        rows.append(items(row, keyword))
        entries += len(rows[-1])
        if entries > MOST_ENTRIES:
            raise too_many_entries(keyword)
    return rows


def _of_lines(rows: list[Any]) -> Data:
    return "data", ("[" + ",\n".join(map(json.dumps, rows)) + "]").encode()
