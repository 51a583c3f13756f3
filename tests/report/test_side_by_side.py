import subprocess
import sys

# In a process of its own, as the test runner's threads would rule out the helper.
PROGRAM = """
import os, time
from functools import partial
from pathlib import Path
from jagswrap.report import side_by_side

side_by_side.own_process = True
parent = os.getpid()
def write(name):
    time.sleep(0.05)
    if os.getpid() != parent and name > {helper_dies_after}:
        os._exit(9)
    Path(str(name)).write_text("whole")
side_by_side.write_side_by_side([partial(write, name) for name in range(6)])
print("once")
"""


def test_every_file_is_written_even_if_the_helper_dies(tmp_path):
    for last in (-1, 6):
        (folder := tmp_path / str(last)).mkdir()
        program = [sys.executable, "-c", PROGRAM.format(helper_dies_after=last)]
        assert subprocess.check_output(program, cwd=folder, text=True) == "once\n"
        assert [path.read_text() for path in folder.iterdir()] == ["whole"] * 6
