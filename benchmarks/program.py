"""`replicate` in JAGS's own program, against pyjags (best of three)"""

import tempfile

from benchmarks.measure import python, verdict


def seconds(engine):
    with tempfile.TemporaryDirectory() as out:
        return python("-m", "jagswrap", "replicate", "--engine", engine, "--out", out)[0]


def main():
    pairs = [(seconds("jags"), seconds("pyjags")) for _ in range(3)]
    program, library = map(min, zip(*pairs, strict=True))
    print(f"  {program:.1f} s, and {library:.1f} s with pyjags")
    verdict("times as long", program / library, most=2)
