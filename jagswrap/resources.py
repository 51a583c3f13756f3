"""Find the model and data files, in a checkout or inside an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "models").is_dir() else _PACKAGE.parent


def model_path(name: str) -> Path:
    return _ROOT / "models" / f"{name}.jags"


def data_path(name: str) -> Path:
    return _ROOT / "data" / f"{name}.csv"
