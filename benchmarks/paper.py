"""the whole of `jagswrap replicate` on two cores, report included"""

from benchmarks.measure import python, verdict


def main():
    seconds, megabytes = python("-m", "jagswrap", "replicate", "--jobs", 2)
    verdict("seconds", seconds, most=60)
    verdict("megabytes, workers included", megabytes, most=1000)
    verdict("seconds for --help", python("-m", "jagswrap", "--help")[0], most=0.5)
