"""Finds the quadrature tables in files, and the wrong digits in them."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _native
from ._errors import InputError, reworded
from ._numbers import count, is_sequence, items
from ._options import ExpectedRule, Options, Path, counts, prepared, string, switch

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False, repr=False, kw_only=True)
class Report:
    """What `check` found. It is true if it `passes`, and prints as a compiler's messages do.

    Attributes:
        passes: Whether there is a table, and no fault is left in the files.
        tables: The tables that were recognised, as the dictionaries of the JSON report.
        faults: Those of their "findings" that fail the check, or did before `fix`.
        unchecked: The runs of precise numbers that match no rule.
        skipped: Why each file of a directory that could not be checked was not.
        diff: With `fix` or `diff`: the changes, as a unified diff.
    """

    passes: bool
    tables: list[dict[str, Any]]
    faults: list[dict[str, Any]]
    unchecked: list[dict[str, Any]]
    skipped: list[str]
    diff: str
    _formats: dict[str, str]

    def __bool__(self) -> bool:
        return self.passes

    def __repr__(self) -> str:
        nothing = "" if self.tables else "no rule was found, so nothing was checked"
        return (self.format() + nothing).rstrip()

    def format(self, format: str = "text") -> str:
        """The report as text, json or sarif."""
        if format not in self._formats:
            raise InputError(f"unknown format `{format}`; choose from {', '.join(self._formats)}")
        return self._formats[format]


def check(
    *paths: Path,
    weight: object = None,
    n: SupportsIndex | Iterable[SupportsIndex] | None = None,
    region: str | None = None,
    degree: SupportsIndex | None = None,
    min_digits: SupportsIndex | None = None,
    strict: bool = False,
    fix: bool = False,
    unsafe_fixes: bool = False,
    diff: bool = False,
    exclude: str | Iterable[str] = (),
    verbose: bool = False,
    allow_empty: bool = False,
    **options: Unpack[ExpectedRule],
) -> Report:
    """Finds quadrature and cubature tables in source files by their values, and judges each digit.

    Args:
        paths: Files and directories.
        weight: The weight that the tables should have; by default the usual rules are found. With
            it go `on`, `let`, `circle`, `kind`, `fixed`, `extend`, `complex`, `normalize` and
            `scaled`, as in `rule`.
        n: With `weight`: the number of nodes, or several.
        region: The region of the cubature rules to expect.
        degree: The degree that they must reach.
        min_digits: Accepts a wrong entry that has this many correct digits.
        strict: Also fails on errors in the last place, float noise and doubtful entries.
        fix: Mends the digits of near misses in place. Each file is replaced whole or not at all.
        unsafe_fixes: With `fix` or `diff`: mends every wrong entry.
        diff: Only works out what `fix` would do.
        exclude: Leaves out the files that match these patterns, written as in .gitignore.
        verbose: For a directory: the text also lists right tables, and numbers not recognised.
        allow_empty: Takes the files as a directory's, and passes if they hold no table.
    """
    if not paths:
        raise TypeError("check() needs the path of a file or a directory")
    # A bare "-" would be standard input.
    files = [os.path.join(".", "-") if file == "-" else file for file in map(os.fsdecode, paths)]
    for file in files:
        os.stat(file)
    # Without a weight the command refuses the other options in its own words.
    expected = prepared("check", "" if weight is None else weight, options, ExpectedRule)
    if "function" in expected:
        raise TypeError("`check` takes no callable; give the weight as a formula")
    if weight is None:
        del expected["weight"]
    if region is not None:
        expected["region"] = string(region, "region")
    for keyword, size in {"degree": degree, "min_digits": min_digits}.items():
        expected |= {} if size is None else {keyword: count(size, keyword)}
    switches = {"strict": strict, "fix": fix, "unsafe_fixes": unsafe_fixes, "diff": diff}
    for keyword, value in (switches | {"allow_empty": allow_empty}).items():
        expected[keyword] = switch(value, keyword)
    sizes = [] if n is None else counts(n if is_sequence(n) else [n], "n")
    patterns = [exclude] if isinstance(exclude, str) else items(exclude, "exclude")
    words = [f"-n{size}" for size in sizes] + _words(expected)
    words += [f"--exclude={string(pattern, 'exclude')}" for pattern in patterns]

    found = _native.check_files([*words, "--", *files])
    if not diff:
        _replace(found["mended"])
    members = json.loads(found["json"])
    tables = members["tables"]
    faults = [finding for table in tables for finding in table["findings"] if finding["fault"]]
    faults_left = len(faults) if diff else found["faults_left"]
    is_brief = not verbose and (allow_empty or any(map(os.path.isdir, files)))
    return Report(
        passes=not faults_left and bool(tables or allow_empty),
        tables=tables,
        faults=faults,
        unchecked=members["unchecked"],
        skipped=[reworded(why) for why in found["skipped"]],
        diff=found["diff"].decode(errors="surrogateescape"),
        _formats={
            "text": found["brief"] if is_brief else found["text"],
            "json": found["json"],
            "sarif": found["sarif"],
        },
    )


def _words(options: Options) -> list[str]:
    words = [f"--let={name}={value}" for name, value in options.pop("let", [])]
    for keyword, value in options.items():
        flag = "--" + keyword.replace("_", "-")
        if isinstance(value, bool):
            words += [flag] if value else []
        elif isinstance(value, list | tuple):
            words += [f"{flag}={','.join(map(str, value))}"] if value else []
        else:
            words.append(f"{flag}={value}")
    return words


def _replace(files: list[tuple[str, bytes]]) -> None:
    """The program's own way to write takes over the process's signals, which are Python's here."""
    for path, _ in files:
        # Renaming would get round the file's write protection.
        open(path, "ab").close()
    for path, contents in files:
        target = os.path.realpath(path)
        handle, temporary = tempfile.mkstemp(prefix=".exactquad-", dir=os.path.dirname(target))
        try:
            with open(handle, "wb") as file:
                file.write(contents)
                file.flush()
                os.fsync(handle)
            old = os.stat(target)
            # Only root may give a file away; others may still be able to keep its group.
            for owner in (-1, old.st_uid):
                with suppress(PermissionError):
                    os.chown(temporary, owner, old.st_gid)
            shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            with suppress(FileNotFoundError):
                os.remove(temporary)
