import pytest

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.names import COMMAND_LINE
from jagswrap.report import canvas
from jagswrap.report.figure_process import FigureProcess
from jagswrap.report.folder import write_folder


@pytest.mark.wording  # a figure has words from a catalogue, and the other process reads its own
@pytest.mark.parametrize("dies", [False, True])
def test_the_figures_are_the_same_whoever_draws_them(dies, root, tmp_path, monkeypatch):
    result = jagswrap.load(root / "tests/saved/format-2-duration.nc")
    result.report(tmp_path / "alone")
    with FigureProcess() as drawer:
        if dies:
            drawer._child.kill()
        else:
            monkeypatch.delattr(canvas, "write_pictures")  # so only the other process can
        write_folder(findings_of(result), tmp_path / "apart", True, COMMAND_LINE, drawer)
    alone, apart = (
        {path.name: path.read_bytes() for path in (tmp_path / name).glob("*.png")}
        for name in ("alone", "apart")
    )
    assert alone == apart and len(alone) == 4
