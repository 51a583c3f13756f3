from types import SimpleNamespace

from jagswrap.sampling.engines import stepwise


def test_pieces_outgrow_a_fixed_cost(monkeypatch):
    clock, sizes = [0.0], []
    monkeypatch.setattr(stepwise, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    for size in stepwise._chunks(1000):
        clock[0] += 0.4 + 0.02 * size
        sizes.append(size)
    assert sum(sizes) == 1000
    assert len(sizes) < 10
