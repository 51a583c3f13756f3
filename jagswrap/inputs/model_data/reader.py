"""Data and starting values for any JAGS model, from Python objects and from files."""

import io
import json
import os
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.core.processes import is_called_from_r
from jagswrap.inputs.files.grid import read_grid
from jagswrap.inputs.files.numbers import is_blank, read_numbers
from jagswrap.inputs.files.text import PathLike, decode, read_bytes, source_name
from jagswrap.inputs.model_data.model_text import NAME, ModelText
from jagswrap.inputs.model_data.rdump import parse_dump

MOST_MEGABYTES = 500
_GENERATOR_KEYS = (".RNG.name", ".RNG.seed", ".RNG.state")
_TABLES = {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".dta", ".sav", ".sas7bdat", ".xpt"}


@dataclass
class ValueReader:
    """Reads values for one model, and gathers the labels and messages that come with them."""

    model: ModelText
    monitored: Sequence[str] = ()
    dims: dict[str, list[str]] = field(default_factory=dict)
    coords: dict[str, list[Any]] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)

    def say(self, id: str, /, **values: Any) -> None:
        self.messages.append(message(id, **values))

    def data(self, sources: Any) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for content, place in self._parts(sources, "data"):
            values = self._checked(content, place, is_data=True)
            if twice := sorted(merged.keys() & values.keys()):
                raise refusal("model_data.given-twice", name=twice[0])
            merged |= values
        return merged

    def inits(self, sources: Any) -> list[dict[str, Any]]:
        """One set for all chains, or one for each."""
        return [
            self._checked(one, place, is_data=False)
            for content, place in self._parts(sources, "inits")
            for one in (content if isinstance(content, list) else [content])
        ] or [{}]

    def appended(self, kind: str) -> list[Any]:
        """The data or inits blocks that follow the model in a runjags file."""
        texts = self.model.appended.get(kind, [])
        return [part for text in texts for part in parse_dump(text, self.model.name)]

    def _parts(self, sources: Any, place: str) -> Iterator[tuple[Any, str]]:
        for source in sources if isinstance(sources, list | tuple) else [sources]:
            if isinstance(source, str | os.PathLike):
                name = source_name(source)
                yield from ((self._unwrapped(part), name) for part in self._open(source))
            elif source is not None:
                self._refuse_factors(source)
                yield source, place

    def _refuse_factors(self, source: Any) -> None:
        """reticulate gives a factor's labels, which may look like numbers, and not its codes."""
        for name, value in source.items() if is_called_from_r() and type(source) is dict else ():
            first = value[0] if isinstance(value, list) and value else value
            if isinstance(first, str) and name in self.model.words:
                raise refusal("model_data.factor", name=name)

    def _open(self, source: PathLike) -> list[Any]:
        if re.match(rf"{NAME}=", str(source)) and not os.path.exists(source):
            return parse_dump(str(source), f'"{source}"')
        name, suffix = source_name(source), Path(source).suffix.lower()
        if suffix in _TABLES:
            return [self._columns(source)]
        content = read_bytes(source, MOST_MEGABYTES)
        if suffix in (".rds", ".rda", ".rdata"):
            return [_from_r(content, suffix, name)]
        text = decode(content, name)[0]
        if suffix == ".json" or text.lstrip()[:1] in "{[":
            return [_from_json(text, name)]
        if suffix != ".r" and not re.search(r"<-|=|list\(|\w\[[,\]]", text) and str(source) != "-":
            return [self._columns(source)]
        if re.search(r"\.Data\s*=", text):
            self.say("model_data.by-column", source=name)
        return parse_dump(text, name)

    def _unwrapped(self, part: Any) -> Any:
        """`data <- list(...)` names the list, not a variable."""
        if not isinstance(part, dict) or not part or part.keys() & self.model.words:
            return part
        inner = list(part.values())
        if len(inner) > 1:  # inits1 <- list(...), inits2 <- list(...)
            return inner if all(isinstance(one, dict) for one in inner) else part
        nested = isinstance(inner[0], list) and all(isinstance(one, dict) for one in inner[0])
        return inner[0] if nested or isinstance(inner[0], dict | pd.DataFrame) else part

    def _in_any_case(self, heading: str, header: list[str]) -> str:
        """A heading in another case serves a name that must be data, never a parameter."""
        model = self.model
        matches = [word for word in model.words if word.lower() == heading.lower()]
        if heading in model.words or len(matches) != 1 or matches[0] in header:
            return heading
        (name,) = matches
        is_outcome = name in model.defined("~") and not model.has_children(name)
        none_observed = not set(model.defined("~")) & set(header)
        must_be_data = name not in model.defined() or model.is_sized(name)
        if must_be_data or (is_outcome and none_observed and name not in self.monitored):
            self.say("model_data.other-case", heading=heading, name=name)
            return name
        return heading

    def _columns(self, source: PathLike) -> dict[str, Any]:
        known = {word.lower() for word in self.model.words}

        def score(row: list[str]) -> float:
            return sum(cell.lower() in known for cell in row)

        grid = read_grid(source, score, MOST_MEGABYTES)
        grid.drop_total()
        self.messages += grid.messages
        if not grid.rows:
            raise refusal("model_data.no-rows", source=grid.name)
        if len(grid.header) == 1 and (np.diff(grid.numbers) > 1).any():
            self.say("model_data.empty-rows", source=grid.name)
        if len(grid.header) > 1 and all(map(is_blank, grid.rows[0])):
            self.say("model_data.blank-row", source=grid.name, row=grid.numbers[0])
        columns: dict[str, Any] = {}
        for heading, cells in zip(grid.header, zip(*grid.rows, strict=True), strict=True):
            name = self._in_any_case(heading, grid.header)
            if name in columns and name in self.model.words:
                raise refusal("model_data.column-twice", source=grid.name, name=name)
            if name not in self.model.words:
                columns |= {name: None} if name else {}
                continue
            values, is_text = read_numbers(cells, grid, name)
            if is_text.any():
                at = int(is_text.argmax())
                cell = {"source": grid.name, "row": grid.numbers[at], "cell": cells[at]}
                raise refusal("model_data.not-a-number", **cell, name=name)
            if np.isinf(values).any():
                row = grid.numbers[np.isinf(values).argmax()]
                self.say("model_data.infinite", source=grid.name, row=row, name=name)
            # A column with its first cell alone is a constant, unless it is indexed.
            indexed = re.search(rf"(?<![\w.]){re.escape(name)}\s*\[", self.model.code)
            columns[name] = values if any(cells[1:]) or indexed else values[:1]
        return columns

    def _checked(self, content: Any, place: str, is_data: bool) -> dict[str, Any]:
        if isinstance(content, xr.DataArray):
            content = {content.name: content}
        if not isinstance(content, Mapping | pd.DataFrame):
            raise refusal("model_data.no-names", source=place, kind=type(content).__name__)
        values: dict[str, Any] = {}
        unused = []
        for key, value in content.items():
            name = str(key)
            if name == ".RNG.name" and not is_data:
                values[name] = str(np.ravel(value)[0])
            elif name in self.model.words or (name in _GENERATOR_KEYS and not is_data):
                values[name] = self._array(value, name, place)
            else:
                unused.append(name)
        if unused:
            self.say("sampling.unused", names=unused, is_data=is_data)
        return {name: value for name, value in values.items() if np.size(value)}

    def _dimension(self, name: str, value: xr.DataArray, axis: int) -> str:
        """Variables share a dimension only if it has a name, and they agree on its labels."""
        dim = str(value.dims[axis])
        labels = value.indexes[dim].tolist() if dim in value.indexes else None
        if re.fullmatch(r"dim_\d+", dim) or self.coords.get(dim, labels) != labels:
            dim = f"{name}_dim_{axis}"
        if labels is not None:
            self.coords[dim] = labels
        return dim

    def _array(self, value: Any, name: str, place: str) -> np.ndarray:
        if isinstance(value, xr.DataArray):
            self.dims[name] = [self._dimension(name, value, axis) for axis in range(value.ndim)]
        if isinstance(value, pd.DataFrame):  # a matrix, as in rjags
            columns = [
                self._array(column, f"{name}${title}", place) for title, column in value.items()
            ]
            value = np.column_stack(columns)
        if isinstance(getattr(value, "dtype", None), pd.CategoricalDtype):
            levels = pd.Categorical(value)
            self.say("model_data.factor-coded", name=name, levels=list(map(str, levels.categories)))
            value = np.where(levels.codes < 0, np.nan, levels.codes + 1.0)
        try:
            if np.ma.isMaskedArray(value):
                value = np.ma.filled(value.astype(float), np.nan)
            array = np.asarray(value)
            if array.dtype.kind in "OUS":
                array = np.asarray(value, dtype=object)
                array = np.where(pd.isna(array), np.nan, array)
                array = np.where(array == "NA", np.nan, array)  # how jsonlite writes NA
            elif array.dtype.kind not in "biuf":
                raise TypeError
            return np.atleast_1d(array.astype(float))
        except (ValueError, TypeError, OverflowError):
            raise refusal("model_data.not-an-array", source=place, name=name) from None


def _from_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise refusal(
            "model_data.bad-json", source=name, line=error.lineno, cause=error.msg
        ) from None
    except RecursionError:
        raise refusal("model_data.deep-json", source=name) from None


def _from_r(content: bytes, suffix: str, name: str) -> Any:
    import rdata

    def whole_sequence(state: Any) -> tuple[Any, np.ndarray]:
        """rdata's own expansion cuts a falling sequence, such as 5:1, short."""
        info, values = rdata.parser.DEFAULT_ALTREP_MAP[b"compact_realseq"](state)
        return replace(info, type=rdata.parser.RObjectType.INT), values.round().astype(np.int32)

    expansions = {**rdata.parser.DEFAULT_ALTREP_MAP, b"compact_intseq": whole_sequence}
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = rdata.parser.parse_file(
                io.BytesIO(content), extension=suffix, altrep_constructor_dict=expansions
            )
            return rdata.conversion.convert(parsed)
    except Exception as error:  # a damaged file fails in many ways
        raise refusal("model_data.bad-r-data", source=name, cause=str(error)) from None
