"""Messages are written with flags and commands. This puts them in Python's terms."""

import json
import re
import shlex
from typing import Any

from jagswrap.options import models, parameters, records, study, tables
from jagswrap.options.declare import Option, Options

FUNCTIONS: dict[str, tuple[str, type[Options]]] = {
    "read": ("read_table", tables.ReadOptions),
    "duration": ("fit_duration", tables.DurationOptions),
    "partners": ("fit_partners", tables.PartnersOptions),
    "pool": ("pool", tables.PoolOptions),
    "survival": ("fit_survival", records.SurvivalOptions),
    "concurrency": ("measure_concurrency", records.ConcurrencyOptions),
    "parameters": ("parameters", parameters.ParametersOptions),
    "study": ("study", study.StudyOptions),
    "run": ("sample", models.SampleOptions),
    "crosscheck": ("crosscheck", models.CrosscheckOptions),
    "replicate": ("replicate", models.ReplicateOptions),
}
_BY_FLAG: dict[str, list[Option[Any]]] = {}
for _, _options in FUNCTIONS.values():
    for _declared in _options.declared():
        if _declared.option.name != "table":  # it has no flag, and --table is another option
            _BY_FLAG.setdefault(_declared.option.flag, []).append(_declared.option)

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_PIECES = re.compile(
    r"`jagswrap (?P<command>[a-z]+)(?P<arguments>[^`]*)`"
    r"|`?(?<![^\s(`])(?P<flag>--[a-z]+(?:-[a-z]+)*)"
    r'(?:[ =](?P<value>"[^"\n]*"|(?!--)[\w%-]+(?:[.,/=][\w%]+)*))?`?'
    r'|"[^"\n]*"'  # a user's own text, which stays as it is
)


def _literal(value: str) -> str:
    return value if value.startswith('"') else _argument(value)


def _argument(word: str) -> str:
    return word if re.fullmatch(_NUMBER, word) else json.dumps(word, ensure_ascii=False)


def _keyword(flag: str, value: str | None) -> str | None:
    """`value` is the next word, which may only be the rest of the sentence."""
    if not (options := _BY_FLAG.get(flag)):
        return None
    name = options[0].name
    words = {word for option in options for word in (*option.choices, *option.words)}
    if options[0].default is False:
        return f"`{name}=True`" + (f" {value}" if value else "")
    if value and (value in words or re.match(r'"|-?\d|\w+[,=/]', value)):
        return f"`{name}={_literal(value)}`"
    return f"`{name}`" + (f" {value}" if value else "")


def _call(command: str, arguments: str) -> str | None:
    if command not in FUNCTIONS or "--draft" in arguments:
        return None
    try:
        words = iter(shlex.split(arguments))
    except ValueError:
        return None
    passed = []
    for word in words:
        if option := _BY_FLAG.get(word, [None])[0]:
            value = "True" if option.default is False else _argument(next(words, ""))
            passed.append(f"{option.name}={value}")
        else:
            passed.append("table" if word == "TABLE" else _argument(word))
    call = f"({', '.join(passed)})" if passed else ""
    return f"`jagswrap.{FUNCTIONS[command][0]}{call}`"


def in_python(message: str) -> str:
    """`--stopped-n` becomes `stopped_n`, and `jagswrap duration` `jagswrap.fit_duration`."""

    def reworded(piece: re.Match[str]) -> str:
        if piece["command"]:
            return _call(piece["command"], piece["arguments"]) or piece[0]
        return (piece["flag"] and _keyword(piece["flag"], piece["value"])) or piece[0]

    return _PIECES.sub(reworded, message)


def in_study(message: str) -> str:
    """`--edges paper` becomes `edges = "paper"`, as a study file writes it."""

    def reworded(piece: re.Match[str]) -> str:
        if piece["command"] in study.KINDS and not piece["arguments"]:
            return f"the {piece['command']} step"
        if keyword := piece["flag"] and _keyword(piece["flag"], piece["value"]):
            return re.sub(r"^(`\w+)=", r"\1 = ", keyword.replace("=True`", "=true`"))
        return piece[0]

    return _PIECES.sub(reworded, message)
