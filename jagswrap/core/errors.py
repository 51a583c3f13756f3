"""The errors and the warning that jagswrap raises on purpose."""

import contextlib
import numbers
from collections.abc import Collection
from typing import Any

from jagswrap.core.messages import Message, message, verbatim
from jagswrap.core.names import Name


class JagswrapError(Exception):
    """Base of every error whose message is meant for the user."""

    def __init__(self, said: object = "", *more: object) -> None:
        super().__init__(said.text() if isinstance(said, Message) else said, *more)
        self.message: Message = said if isinstance(said, Message) else verbatim(str(said))

    @property
    def for_command_line(self) -> str:
        """The message with flags, where `str` of it names Python's keywords."""
        return self.message.text()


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


def refusal(id: str, /, **values: Any) -> InputError:
    return InputError(message(id, **values))


def require_choice(name: Name | str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise refusal("core.not-a-choice", name=name, value=str(value), choices=list(choices))


def as_whole(value: Any) -> Any:
    """A whole number of any numeric type becomes an int. In R, every plain number is a float."""
    if isinstance(value, numbers.Number) and not isinstance(value, bool):
        with contextlib.suppress(ArithmeticError, ValueError, TypeError):
            if (whole := int(value)) == value:  # type: ignore[call-overload]
                return whole
    return value


def require_whole(name: Name | str, value: object, least: int, most: int = 2**31 - 1) -> int:
    whole = as_whole(value)
    if type(whole) is not int or not least <= whole <= most:
        raise refusal("core.not-whole", name=name, value=value, least=least, most=most)
    return whole


def require_positive(name: Name | str, value: object, most: float = 1e9) -> None:
    if not isinstance(value, numbers.Real) or not 0 < float(value) <= most:
        raise refusal("core.not-positive", name=name, value=value, most=most)


def require_between(name: Name | str, value: object, least: float, most: float) -> None:
    if not isinstance(value, numbers.Real) or not least <= float(value) <= most:
        raise refusal("core.not-between", name=name, value=value, least=least, most=most)
