"""Tests check a message's id and its values, so that its words may change."""

import codecs
import contextlib
from types import SimpleNamespace

import jinja2.nodes
import pytest

from jagswrap import InputError
from jagswrap.core import messages
from jagswrap.core.messages import Message


def _within(value):
    """Messages, each followed by those among its values."""
    if isinstance(value, Message):
        yield value
        yield from _within(list(value.values.values()))
    elif isinstance(value, list | tuple):
        for one in value:
            yield from _within(one)


def all_said(source):
    """Of a result, findings, a reader's value, an error, a command, or a list of messages."""
    source = getattr(source, "_findings", source)
    for name in ("error", "message", "said", "messages"):
        if getattr(source, name, None) is not None:
            return list(_within(getattr(source, name)))
    return list(_within(source))


def ids(source):
    return [one.id for one in all_said(source)]


def cautions(source):
    return [one.id for one in all_said(source) if one.is_caution]


def said(source, id):
    """The values of the first message with this id, which must be there."""
    assert id in ids(source)
    return SimpleNamespace(**next(one for one in all_said(source) if one.id == id).values)


@contextlib.contextmanager
def refused(id, error=InputError, /, **values):
    with pytest.raises(error) as raised:
        yield raised
    found = vars(said(raised.value, id))
    assert {name: found[name] for name in values} == values


def reword_every_message():
    environment = messages.environment()
    compiled = environment.from_string

    def scrambled(text):
        template = environment.parse(text)
        for words in template.find_all(jinja2.nodes.TemplateData):
            words.data = codecs.encode(words.data, "rot13")
        return compiled(template)

    environment.from_string = scrambled
