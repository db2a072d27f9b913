"""Exceptions and warnings, and the library's messages in Python's words."""

import inspect
import re
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of exactquad's exceptions. By itself: two ways to one result disagree."""


class InputError(Error, ValueError):
    """The request or its data makes no sense."""


class LimitError(InputError):
    """The request is past a limit on its size."""


class NoRuleError(Error, ArithmeticError):
    """It is proved that there is no such rule, or none with real nodes."""


class NotEstablishedError(Error, ArithmeticError):
    """The result, or one of its digits, could not be established."""


class AccuracyWarning(UserWarning):
    """The result may be less accurate than it looks, or not what was meant."""


_SWITCHES = "circle|complex|normalize|scaled|proved|verify|strict|fix|unsafe-fixes|diff"
_CHOICES = (
    "gauss|radau-left|radau-right|lobatto|kronrod|patterson|anti-gauss|averaged|szego"
    "|clenshaw-curtis|fejer1|fejer2|newton-cotes|product|symmetric|jacobi|qz"
)
# A flag starts a word, unlike the minus signs of `x--y`.
_START = r"(?<![^\s`])"
_REWORDINGS = [
    # The parser of the command line quotes a flag with its value, and lists alternatives in brackets.
    (r"(?<!\S)'?(--[a-z-]+|-n) <[^>]*>'?", r"\1"),
    (r"(?<!\S)'(--[a-z-]+)'", r"\1"),
    (r"<(--[a-z-]+)\|(--[a-z-]+)>", r"\1 or \2"),
    (rf"{_START}--({_SWITCHES})(?![\w-])", r"`--\1=True`"),
    (rf"{_START}--(kind|solver) ({_CHOICES})\b", r'`\1="\2"`'),
    (rf"{_START}--on (\w+),(\w+)", r"`on=(\1, \2)`"),
    (rf"{_START}--let (\w+)=VALUE", r'`let={"\1": value}`'),
    (rf"{_START}--let (\w+)=([\w/]+)", r'`let={"\1": "\2"}`'),
    (rf"{_START}--let (\w+):", r'`let["\1"]`:'),
    (rf"{_START}--rows (\d+)\.\.(\d+)", r"`rows=(\1, \2)`"),
    (rf"{_START}--(digits|input-digits|degree) (\d+)", r"`--\1=\2`"),
    (rf"{_START}--type\b", "`dtype`"),
    (r"(?<!\S)-n (\d+)", r"`n=\1`"),
    (r"(?<!\S)-n\b", "`n`"),
    (r"(?<!\S)(--[a-z][a-z-]*)", r"`\1`"),
    (r"`exactquad cubature (\w+)`", r'`exactquad.cubature("\1", degree)`'),
    (r"`exactquad families`", "`python -m exactquad families`"),
]


def reworded(message: str) -> str:
    """The message with keywords for flags. Indented lines quote the input, and stay as they are."""
    words, mark, quoted = message.partition("\n  ")
    for flag, keyword in _REWORDINGS:
        words = re.sub(flag, keyword, words)
    words = re.sub(r"`--([a-z][a-z-]*)", lambda flag: "`" + flag[1].replace("-", "_"), words)
    # An array is passed with an entry a line.
    words = re.sub(r"^data, line (\d+)", lambda at: f"data at index {int(at[1]) - 1}", words)
    return words + mark + quoted


def warn(messages: Iterable[str]) -> None:
    """Issues each as a warning about the line that called the package."""
    for message in messages:
        frame, level = inspect.currentframe(), 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(reworded(message), AccuracyWarning, stacklevel=level)
