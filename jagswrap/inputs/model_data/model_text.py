"""What can be told from a JAGS model's text, without JAGS. Edits keep every line's number."""

import os
import re
from dataclasses import dataclass, field
from functools import cached_property

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.text import PathLike, decode, read_bytes, source_name

NAME = r"[A-Za-z][A-Za-z0-9._]*"
_INDEX = r"(?:\s*\[(?:[^\[\]]|\[(?:[^\[\]]|\[[^\[\]]*\])*\])*\])?"
_DEFINED = re.compile(rf"(?<![\w.])({NAME}){_INDEX}\s*\)?\s*(~|<-|=(?!=))")
_BLOCK = re.compile(r"\b(model|data|inits|monitor|modules)\s*\{")


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


@dataclass(frozen=True)
class CodeBlock:
    kind: str
    start: int
    inside: slice


@dataclass
class ModelText:
    text: str
    name: str = "model"
    # What a runjags file says besides its model.
    listed: dict[str, list[str]] = field(default_factory=dict)  # by tag, such as #monitor#
    appended: dict[str, list[str]] = field(default_factory=dict)  # the text of data and inits

    @cached_property
    def code(self) -> str:
        return re.sub(r"#[^\n]*|/\*.*?\*/", lambda m: _blank(m[0]), self.text, flags=re.DOTALL)

    @cached_property
    def words(self) -> set[str]:
        return set(re.findall(NAME, self.code))

    @cached_property
    def blocks(self) -> list[CodeBlock]:
        blocks, at = [], 0
        while match := _BLOCK.search(self.code, at):
            depth = 1
            for brace in re.compile("[{}]").finditer(self.code, match.end()):
                depth += 1 if brace[0] == "{" else -1
                if not depth:
                    break
            if depth:
                break
            at = brace.end()
            blocks.append(CodeBlock(match[1], match.start(), slice(match.end(), brace.start())))
        return blocks

    def defined(self, *signs: str) -> list[str]:
        """The variables on the left of `~`, `<-` or `=`."""
        found = _DEFINED.findall(self.code)
        return list(dict.fromkeys(name for name, sign in found if not signs or sign in signs))

    def is_sized(self, name: str) -> bool:
        return bool(re.search(rf"\b(?:length|dim)\s*\(\s*{re.escape(name)}\s*[)\[]", self.code))

    def has_children(self, name: str) -> bool:
        right = _DEFINED.sub("", re.sub(r"\b(?:length|dim)\s*\([^()]*\)", "", self.code))
        return name in re.findall(NAME, right)

    def split_random_data(self) -> "tuple[ModelText, ModelText] | None":
        """A data block that draws values, as a model of its own; and the model without it."""
        if [block.kind for block in self.blocks] != ["data", "model"]:
            return None
        data, model = self.blocks
        if "~" not in self.code[data.inside]:
            return None
        head, text = self.text[: data.start], self.text
        alone = head + text[data.start : data.inside.stop + 1].replace("data", "model", 1)
        rest = head + _blank(text[data.start : model.start]) + text[model.start :]
        return ModelText(alone, self.name), ModelText(rest, self.name)


def _without_runjags(model: ModelText) -> ModelText:
    listed: dict[str, list[str]] = {}
    for tag, names in re.findall(r"#(monitor|data|inits|modules)#([^#\n]*)", model.text):
        listed.setdefault(tag, []).append(names)
    kinds = [block.kind for block in model.blocks]
    after = model.blocks[kinds.index("model") + 1 :] if "model" in kinds else []
    appended: dict[str, list[str]] = {}
    text = model.text
    for block in after:
        lines_before = "\n" * model.text.count("\n", 0, block.inside.start)
        into = appended if block.kind in ("data", "inits") else listed
        into.setdefault(block.kind, []).append(lines_before + model.code[block.inside])
        end = block.inside.stop + 1
        text = text[: block.start] + _blank(text[block.start : end]) + text[end:]
    return ModelText(text, model.name, listed, appended)


def read_model(model: PathLike | None) -> ModelText:
    """A model that is given as a file or as its text."""
    if isinstance(model, str) and "{" in model and not os.path.exists(model):
        return _without_runjags(ModelText(model))
    if not isinstance(model, str | os.PathLike):
        raise refusal("model_data.not-a-model", kind=type(model).__name__)
    name = source_name(model)
    text = decode(read_bytes(model, 20), name)[0].replace("\u00a0", " ")
    return _without_runjags(ModelText(text, name))
