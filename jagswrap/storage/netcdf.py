"""Findings to and from NetCDF. docs/results.md describes the format."""

import dataclasses
import functools
import hashlib
import io
import json
from pathlib import Path
from typing import Any

import h5netcdf
import h5py
import numpy as np
import pandas as pd
import xarray as xr

from jagswrap.core.analysis import analysis_of
from jagswrap.core.assumptions import Design, Origin, Sampling, Saved
from jagswrap.core.errors import InputError, refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level, Message
from jagswrap.core.names import Name
from jagswrap.sampling.job import Job, Run
from jagswrap.sampling.posterior import elements
from jagswrap.storage.datatree import pointwise_groups
from jagswrap.storage.older import upgraded
from jagswrap.storage.writing import safe_names

FORMAT_VERSION = 5
# From format 2, a file ends in this mark and the SHA-256 of all before it. HDF5 ignores both.
_MARK = b"jagswrap sha256:"
_SEAL_BYTES = len(_MARK) + 32
# These repeat and shrink tenfold; other draws would not repay the time.
_PACKED = ("record", "draw", "share")
_ONLY_A_DIMENSION = b"This is a netCDF dimension but not a netCDF variable"
_PLAIN = ("kind", "rows", "versions", "as_read", "contents", "excerpts", "tables", "runs")
_TYPED: dict[str, type[Saved]] = {"origin": Origin, "design": Design, "sampling": Sampling}


def _encode(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return {"$array": value.ravel().tolist(), "shape": value.shape}
    if isinstance(value, pd.DataFrame):
        return {"$table": [[name, str(c.dtype), c.tolist()] for name, c in value.items()]}
    if isinstance(value, Name):
        return {"$name": [value.kind, value.name, value.value]}
    if isinstance(value, Message):
        return {"$message": [value.id, value.level, value.parts, value.values, value.about]}
    if isinstance(value, Job | Run | Saved):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    # The values of a message may be of any type.
    return value.item() if isinstance(value, np.generic) else str(value)


def _decode(value: dict[str, Any]) -> Any:
    if "$array" in value and isinstance(value["$array"], list):
        return np.array(value["$array"], dtype=float).reshape(value["shape"])
    if "$table" in value and isinstance(value["$table"], list):
        return pd.DataFrame({name: pd.Series(v, dtype=kind) for name, kind, v in value["$table"]})
    if "$name" in value and isinstance(value["$name"], list):
        return Name(*value["$name"])
    if "$message" in value and isinstance(value["$message"], list):
        id, level, parts, values, about = value["$message"]
        return Message(id, Level(level), tuple(parts), values, tuple(about))
    return value


def _job(saved: dict[str, Any]) -> Job:
    """From format 3, a calibrated fit holds its plain form."""
    plain = saved.pop("plain", None)
    return Job(**saved, plain=plain and _job(plain))


def _record(findings: Findings) -> dict[str, Any]:
    """All but the draws. From format 4, a study holds the same for each step."""
    steps = {name: _record(step) for name, step in findings.steps.items()}
    parts = {name: getattr(findings, name) for name in (*_PLAIN, *_TYPED, "assumptions")}
    return parts | {"given": findings.settings, "messages": findings.said, "steps": steps}


def _findings(record: dict[str, Any], draws: dict[str, dict[str, xr.Dataset]]) -> Findings:
    def of_step(step: str) -> dict[str, dict[str, xr.Dataset]]:
        start = f"{step}/"
        return {
            part: {
                case.removeprefix(start): cases[case] for case in cases if case.startswith(start)
            }
            for part, cases in draws.items()
        }

    classes = _TYPED | {"assumptions": analysis_of(record["kind"]).assumptions}
    if "assumptions" in record:
        record |= {name: kind.restored(record[name]) for name, kind in classes.items()}
    else:
        record = upgraded(record, classes)
    runs = {case: Run(**run | {"job": _job(run["job"])}) for case, run in record["runs"].items()}
    steps = {name: _findings(one, of_step(name)) for name, one in record.get("steps", {}).items()}
    return Findings(**{**record, **draws, "runs": runs, "steps": steps}, was_loaded=True)


def _write_group(group: h5netcdf.Group, dataset: xr.Dataset, is_rounded: bool) -> None:
    """xarray's own writer first imports Dask, if it is installed, which takes seconds."""
    group.attrs.update(dataset.attrs)
    for dimension, size in dataset.sizes.items():
        group.dimensions[dimension] = size
    # A coordinate that came later would have to be attached anew to each variable.
    for name in (*dataset.coords, *dataset.data_vars):
        variable = dataset.variables[name]
        values, packing = variable.to_numpy(), {}
        if values.dtype.kind in "OUT":
            values = values.astype(h5py.string_dtype())
        elif (name in _PACKED or is_rounded) and values.ndim:
            shuffle = name == "draw" or name not in _PACKED
            packing = {"compression": "gzip", "compression_opts": 1, "shuffle": shuffle}
        written = group.create_variable(name, variable.dims, values.dtype, values, **packing)
        written.attrs.update(variable.attrs)


def _read_group(file: h5py.File, place: str) -> xr.Dataset:
    """What `_write_group` wrote. xarray's own reader takes five times as long."""
    group, variables = file[place], {}
    for name, stored in group.items():
        if not stored.attrs.get("NAME", b"").startswith(_ONLY_A_DIMENSION):
            scales = [stored] if stored.is_scale else [axis[0] for axis in stored.dims]
            dims = [scale.name.rpartition("/")[2] for scale in scales]
            values = stored.asstr()[()].astype(str) if stored.dtype == object else stored[()]
            variables[name] = (dims, values, _attributes(stored))
    return xr.Dataset(variables, attrs=_attributes(group))


def _attributes(stored: h5py.HLObject) -> dict[str, Any]:
    own = (name for name in stored.attrs if not name.startswith("_") and not name.isupper())
    values = {name: stored.attrs[name] for name in own}
    return {name: one[0] if np.shape(one) == (1,) else one for name, one in values.items()}


def _read_older_group(file: h5py.File, place: str) -> xr.Dataset:
    """xarray's own writer made some of these, with its encodings."""
    return xr.load_dataset(
        file.filename, group=place, engine="h5netcdf", decode_times=False
    ).drop_encoding()


def save(findings: Findings, path: Path) -> None:
    names = safe_names(findings.posteriors, reserved=["jagswrap", "posterior"])
    groups = {
        case: "posterior" if len(names) == 1 else f"{names[case]}/posterior" for case in names
    }
    runs = {
        case: f"jagswrap/{name}"
        for case, name in safe_names(findings.run_draws, ["record"]).items()
    }
    text = json.dumps(_record(findings) | {"groups": groups, "run_groups": runs}, default=_encode)
    attributes = {
        "jagswrap_format": FORMAT_VERSION,
        "kind": findings.kind,
        "settings": json.dumps(findings.settings, default=_encode),
        "versions": json.dumps(findings.versions),
    }
    tree = {
        "/": xr.Dataset(attrs=attributes),
        "jagswrap": xr.Dataset({"record": ("byte", np.frombuffer(text.encode(), np.uint8))}),
        **{groups[case]: posterior for case, posterior in findings.posteriors.items()},
        **{runs[case]: draws for case, draws in findings.run_draws.items()},
        **pointwise_groups(findings),
    }
    # HDF5 crashes Python when the disk fills, so it writes to memory.
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as root:
        for place, dataset in tree.items():
            group = root if place == "/" else root.create_group(place)
            _write_group(group, dataset, is_rounded=findings.kind == "study")
    with path.open("wb") as file:
        file.write(content.getbuffer())
        file.write(_MARK + hashlib.sha256(content.getbuffer()).digest())


def _seal(path: Path) -> bool | None:
    """Whether the file's checksum holds; None if it has none."""
    content = memoryview(path.read_bytes())
    if content[-_SEAL_BYTES:-32] != _MARK:
        return None
    return hashlib.sha256(content[:-_SEAL_BYTES]).digest() == content[-32:]


def _draws_give_estimates(findings: Findings) -> bool:
    """Format 1 has no checksum, but each estimate is the mean or the median of its draws."""
    estimates = {(row["case"], row["quantity"]): row["estimate"] for row in findings.rows}
    return all(
        np.isclose([draws.mean(), np.median(draws)], estimates[case, name], 1e-9, 0, True).any()
        for case, posterior in findings.posteriors.items()
        for name, draws in elements(posterior)
        if (case, name) in estimates
    )


def _damaged(path: Path) -> InputError:
    return refusal("storage.damaged", path=str(path))


def load(path: Path, with_draws: bool = True) -> Findings:
    if not path.is_file():
        raise refusal("storage.no-result", path=str(path))
    try:
        sealed = _seal(path)
        with h5py.File(path) as file:
            version = int(np.asarray(file.attrs["jagswrap_format"]).item())
        if version > FORMAT_VERSION:
            raise refusal(
                "storage.newer-format", path=str(path), version=version, most=FORMAT_VERSION
            )
        if version > 1 and not sealed:
            raise _damaged(path)
        with h5py.File(path) as file:
            record = json.loads(file["jagswrap/record"][:].tobytes(), object_hook=_decode)
            read = functools.partial(_read_group if version >= 5 else _read_older_group, file)
            draws = {
                part: {
                    case: read(group)
                    for case, group in record.pop(groups, {}).items()
                    if with_draws
                }
                for part, groups in (("posteriors", "groups"), ("run_draws", "run_groups"))
            }
    except InputError:
        raise
    except (OSError, KeyError, ValueError, RuntimeError, TypeError):
        raise _damaged(path) from None
    findings = _findings(record, draws)
    if version == 1 and not _draws_give_estimates(findings):
        raise _damaged(path)
    return findings
