import io
import tracemalloc

import pytest
from messages import refused

from jagswrap.inputs.files.text import read_bytes


@pytest.fixture
def peak_megabytes():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()


def test_a_small_file_takes_little_memory_whatever_the_limit(write, peak_megabytes):
    assert read_bytes(write("a.csv", "id\n1\n"), 4000) == b"id\n1\n"
    assert peak_megabytes() < 10


def test_so_does_standard_input(write, monkeypatch, peak_megabytes):
    with write("a.csv", "id\n1\n").open() as file:
        monkeypatch.setattr("sys.stdin", file)
        assert read_bytes("-", 4000) == b"id\n1\n"
    assert peak_megabytes() < 10


def test_a_file_past_the_limit_is_refused_unread(tmp_path, peak_megabytes):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(50_000_001)
    with refused("files.too-large", most_megabytes=50):
        read_bytes(tmp_path / "a.csv", 50)
    assert peak_megabytes() < 10


def test_standard_input_is_read_up_to_the_limit(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"1" * 3_000_000)))
    assert len(read_bytes("-", 3)) == 3_000_000
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"1" * 3_000_001)))
    with refused("files.too-large", source="standard input", most_megabytes=3):
        read_bytes("-", 3)
