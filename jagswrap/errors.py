"""The errors and the warning that jagswrap raises on purpose."""

import contextlib
import numbers
from collections.abc import Callable, Collection, Sequence
from typing import Any


class JagswrapError(Exception):
    """Base of every error whose message is meant for the user."""

    _as_written: str | None = None

    def reword(self, in_other_terms: Callable[[str], str]) -> None:
        self._as_written = self.for_command_line
        self.args = (in_other_terms(self._as_written),)

    @property
    def for_command_line(self) -> str:
        """The message with flags, where `str` of it names Python's keywords."""
        return self._as_written or str(self)


class InputError(JagswrapError, ValueError):
    """A file, model or argument cannot be used. The message says where, why and what to do."""


class MissingToolError(JagswrapError):
    """An optional program or library is needed and is not installed."""


class SamplingError(JagswrapError):
    """Sampling broke. `partial` is a Result with the chains that finished, or None."""

    partial: Any = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during sampling. `partial` is a Result with the chains that finished, or None."""

    partial: Any = None


class JagswrapWarning(UserWarning):
    """A result needs care. It is also kept in `Result.warnings`."""


def abridged(texts: Sequence[str], most: int, separator: str = ", ") -> str:
    """For messages: the first few of a list, and how many more there are."""
    shown, more = separator.join(texts[:most]), len(texts) - most
    gap = " " if separator == ", " else separator
    return f"{shown}{gap}and {more:,} more" if more > 0 else shown


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f'{name} must be one of {", ".join(choices)}; got "{value}".')


def as_whole(value: Any) -> Any:
    """A whole number of any numeric type becomes an int. In R, every plain number is a float."""
    if isinstance(value, numbers.Number) and not isinstance(value, bool):
        with contextlib.suppress(ArithmeticError, ValueError, TypeError):
            if (whole := int(value)) == value:  # type: ignore[call-overload]
                return whole
    return value


def require_whole(name: str, value: object, least: int, most: int = 2**31 - 1) -> int:
    whole = as_whole(value)
    if type(whole) is not int or not least <= whole <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}; got {value}.")
    return whole


def require_positive(name: str, value: object, most: float = 1e9) -> None:
    if not isinstance(value, numbers.Real) or not 0 < float(value) <= most:
        raise InputError(f"{name} must be a number above 0 and at most {most:g}; got {value}.")


def require_between(name: str, value: object, least: float, most: float) -> None:
    if not isinstance(value, numbers.Real) or not least <= float(value) <= most:
        raise InputError(f"{name} must be a number from {least:g} to {most:g}; got {value}.")
