"""Connect to a Dask cluster."""

import contextlib
from collections.abc import Iterator
from typing import Any

from jagswrap.core.errors import InputError, MissingToolError


@contextlib.contextmanager
def cluster_at(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingToolError(
            "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f'No Dask scheduler answers at "{address}". Start one with `dask scheduler`, and '
            "give the address that it prints."
        ) from None
    with client:
        yield client
