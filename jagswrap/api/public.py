"""Make a public function from one that takes its options as a single object."""

import functools
import inspect
import textwrap
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from jagswrap.api.arguments import lost_on_the_way, taken
from jagswrap.api.provenance import call_text, data_among, input_hashes, record_inputs
from jagswrap.api.result import Result
from jagswrap.api.running import with_versions
from jagswrap.core.errors import JagswrapError, JagswrapWarning
from jagswrap.core.findings import Findings
from jagswrap.core.names import PYTHON
from jagswrap.core.opened import opened_files
from jagswrap.core.options.declare import Declared, Options, Purpose
from jagswrap.report.answer import kinds, merged
from jagswrap.report.fonts import font_cautions
from jagswrap.report.headline import Headline
from jagswrap.storage.ownership import files_among

WIDTH = 92


def public[**P, O: Options](
    options_class: Callable[P, O],
) -> Callable[[Callable[[O], Findings]], Callable[P, Result]]:
    """Type checkers see the class's keywords through P, and `help()` through the signature."""
    declared: list[Declared] = options_class.declared()  # type: ignore[attr-defined]
    signature = inspect.Signature(list(map(_parameter, declared)), return_annotation=Result)
    by_name = {one.option.name: one for one in declared}

    def decorate(analyse: Callable[[O], Findings]) -> Callable[P, Result]:
        @functools.wraps(analyse)
        def function(*arguments: Any, **keywords: Any) -> Result:
            try:
                given = signature.bind(*arguments, **keywords).arguments
            except TypeError as error:
                raise TypeError(f"{analyse.__name__}() {error}") from None
            cautions = lost_on_the_way(given)
            try:
                call = call_text(analyse.__name__, given)
                given = {name: taken(value, by_name[name]) for name, value in given.items()}
                options = options_class(**given)  # type: ignore[call-arg]
                hashes = input_hashes(options)
                with opened_files() as opened:
                    findings = analyse(options)
                findings.origin = replace(findings.origin, call=call)
                findings.messages[:0] = cautions
                findings.sources = [
                    *files_among(options.inputs()),
                    *findings.sources,
                    *data_among(opened),
                ]
                if not findings.steps:  # a study names them from its own folder
                    record_inputs(findings, hashes)
                return _finished(findings)
            except JagswrapError as error:
                error.args = ("\n".join(one.text(PYTHON) for one in (error.message, *cautions)),)
                raise

        function.__signature__ = signature  # type: ignore[attr-defined]
        function.__annotations__ = {
            name: parameter.annotation for name, parameter in signature.parameters.items()
        } | {"return": Result}
        function.__doc__ = _with_arguments(inspect.getdoc(analyse) or "", declared)
        return function

    return decorate


def _finished(findings: Findings) -> Result:
    findings.messages += font_cautions(findings)
    for kind in kinds(findings.cautions):
        warnings.warn(merged(kind, Headline(), PYTHON, False), JagswrapWarning, stacklevel=3)
    return Result(with_versions(findings))


def _parameter(declared: Declared) -> inspect.Parameter:
    option, parameter = declared.option, inspect.Parameter
    kind = parameter.POSITIONAL_OR_KEYWORD if declared.positional else parameter.KEYWORD_ONLY
    if option.required or option.in_signature:
        default = parameter.empty if option.required else option.default
        return parameter(option.name, kind, default=default, annotation=declared.type)
    return parameter(option.name, kind, default=None, annotation=declared.type | None)


def _with_arguments(docstring: str, declared: list[Declared]) -> str:
    """Put each option's help before the docstring's Returns, under the command's own headings."""
    sections: dict[str, list[str]] = {}
    for one in declared:
        option = one.option
        text = option.description(PYTHON)
        if option.reads == "table":
            text += " In Python it may also be a DataFrame or a dict."
        heading = "Args" if option.purpose == Purpose.MAIN else option.purpose
        entry = textwrap.fill(f"{option.name}: {text}", WIDTH, subsequent_indent="    ")
        sections.setdefault(heading, []).append(textwrap.indent(entry, "    "))
    listed = "".join("\n".join([f"{title}:", *lines]) + "\n\n" for title, lines in sections.items())
    return docstring.replace("Returns:\n", f"{listed}Returns:\n", 1)
