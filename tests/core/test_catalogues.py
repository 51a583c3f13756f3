"""The code and the catalogues agree, also about the messages that no other test brings out."""

import ast
import re
from pathlib import Path

import jinja2.meta
import jinja2.nodes
import pytest

import jagswrap
from jagswrap.core import messages
from jagswrap.core.analysis import analyses

ENTRIES = {
    id: text for topic in messages.catalogues() for id, (_, text) in messages.entries(topic).items()
}
NODES = [
    (f"{path.name}:{node.lineno}", node)
    for path in Path(jagswrap.__file__).parent.rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
    if isinstance(node, ast.Call | ast.Constant)
]
CALLS = [(place, node) for place, node in NODES if isinstance(node, ast.Call)]


def is_id(node):
    pattern = rf"(?:{'|'.join(messages.catalogues())})\.[a-z0-9-]+"
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return is_text and re.fullmatch(pattern, node.value)


def test_folders_with_a_catalogue_have_different_names():
    assert len(messages.catalogues()) == len(
        list(Path(jagswrap.__file__).parent.rglob("messages.toml"))
    )


@pytest.mark.parametrize("topic", sorted(messages.catalogues()))
def test_a_caution_has_a_half_for_the_paper_and_a_half_for_the_user(topic):
    for id, (level, text) in messages.entries(topic).items():
        if level in (messages.Level.CAUTION, messages.Level.FAILURE):
            assert text.count("→") == text.count("→ ") == 1, id
            for_paper = text.partition("→")[0]
            assert not re.search(r"\b(option|aside|command)(\.\w|\[)|\.csv", for_paper), id


def test_every_entry_is_used():
    assert not ENTRIES.keys() - {node.value for _, node in NODES if is_id(node)}


def test_every_call_gives_the_values_that_its_entry_needs():
    faults = []
    for place, call in CALLS:
        function = ast.unparse(call.func).rpartition(".")[2]
        id = next((one.value for one in call.args if is_id(one)), None)
        if id is None or function not in ("message", "refusal", "say", "refuse", "RowError"):
            continue
        given = {keyword.arg for keyword in call.keywords}
        needed = jinja2.meta.find_undeclared_variables(messages.environment().parse(ENTRIES[id]))
        if None not in given and needed - given:
            faults.append((place, id, needed - given))
    assert not faults


@pytest.mark.parametrize("topic", sorted(messages.catalogues().keys() - {"cli"}))
def test_entries_name_real_options_and_commands(topic):
    keywords = {
        one.option.name
        for analysis in analyses().values()
        for one in analysis.options.declared(in_study=True)
    }
    keywords |= {"out", "export", "draws", "port"}
    known = {
        "option": keywords,
        "aside": keywords,
        "command": {*analyses(), "doctor", "examples", "app"},
    }
    for id, (_, text) in messages.entries(topic).items():
        for node in messages.environment().parse(text).find_all(jinja2.nodes.Getattr):
            assert node.attr in known.get(getattr(node.node, "name", None), [node.attr]), id
        assert (
            not {flag.replace("-", "_") for flag in re.findall(r"--([a-z-]+)", text)} & keywords
        ), id
