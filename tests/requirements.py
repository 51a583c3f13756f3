"""Print jagswrap's libraries, for `make test-lowest` or `make test-windows` to install."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))
everywhere = [text for text in project["project"]["dependencies"] if ";" not in text]
if sys.argv[1] == "lowest":
    print(*(text.replace(">=", "==") for text in everywhere), sep="\n")
else:
    print(*everywhere, "hypothesis", "openpyxl", "pytest", "pytest-xdist", sep="\n")
