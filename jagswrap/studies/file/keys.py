"""Check a study's keys and values against the options that the functions declare."""

import difflib
import re
import types
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeAliasType, get_args, get_origin

from jagswrap.core.errors import refusal
from jagswrap.core.names import STUDY
from jagswrap.core.options.declare import Declared, Options

_FOR_THE_INPUT = ("table", "file", "data", "path", "input", "records", "surveys")


def keys_of(options: type[Options]) -> dict[str, Declared]:
    declared = options.declared(in_study=True)
    return {one.option.name: one for one in declared if not one.option.python_only}


def nearest(word: str, valid: Collection[str]) -> str:
    return difflib.get_close_matches(word.lower().replace("-", "_"), list(valid), 1, 0)[0]


def nearest_key(key: str, declared: Mapping[str, Declared], others: Collection[str]) -> str:
    by_flag = {one.option.flag[2:]: name for name, one in declared.items()}
    if key in ("mean", "proportion", "percent", "estimate") and "value" in declared:
        return "value"
    inputs = [name for name, one in declared.items() if one.positional]
    if key in _FOR_THE_INPUT and inputs:
        return inputs[0]
    return by_flag.get(key) or nearest(key, [*declared, *others])


def is_blank(value: Any) -> bool:
    return isinstance(value, str) and not value.strip()


def fits(value: Any, kind: Any) -> bool:
    if isinstance(kind, TypeAliasType):
        return fits(value, kind.__value__)
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Sequence, tuple):
        is_whole = isinstance(value, list) and (origin is Sequence or len(value) == len(parts))
        return is_whole and all(fits(one, parts[0]) for one in value)
    if origin is Mapping:
        return isinstance(value, dict) and all(fits(one, parts[1]) for one in value.values())
    if parts:
        return any(fits(value, part) for part in parts if part is not types.NoneType)
    return type(value) in ((int, float) if kind is float else (kind,))


def checked(value: Any, declared: Declared, several: bool = False) -> Any:
    """The value as the function takes it. With `several`, it may be a list of names."""
    option = declared.option
    if option.reads:
        is_typed_in = option.reads == "table" and isinstance(value, dict)
        if is_typed_in or fits(value, str | Sequence[str] if several else str):
            return value
    elif fits(value, declared.type):
        is_pair = option.metavar in ("SPAN", "A,B") and not fits([], declared.type)
        return tuple(value) if isinstance(value, list) and is_pair else value
    if not option.metavar:
        wanted = "switch"
    elif not option.reads and fits(1, declared.type) and not fits("", declared.type):
        wanted = "number" if fits(0.5, declared.type) else "whole number"
    else:
        wanted = "text"
    shown = re.sub(r"datetime\.(\w+).*", r"a \1", repr(value))[:80].replace("'", '"')
    shown = shown.lower() if isinstance(value, bool) else shown
    help = STUDY.filled(option.help)
    raise refusal("studies.wrong-type", key=option.name, shown=shown, wanted=wanted, help=help)
