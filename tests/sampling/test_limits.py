import pytest
from messages import said

from jagswrap.sampling.engines import doctor
from jagswrap.sampling.workers import limits

VERSION_2 = {
    "proc/self/cgroup": "0::/job/step",
    "sys/fs/cgroup/job/step/memory.max": "max",
    "sys/fs/cgroup/job/memory.max": "90000000",
    "sys/fs/cgroup/job/memory.current": "50000000",
    "sys/fs/cgroup/job/memory.stat": "anon 1\ninactive_file 10000000",
    "sys/fs/cgroup/job/cpu.max": "50000 100000",
}
VERSION_1 = {
    "proc/self/cgroup": "5:memory:/job/step\n3:cpu,cpuacct:/job/step",
    "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "90000000",
    "sys/fs/cgroup/memory/job/memory.usage_in_bytes": "40000000",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "100000",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_nested_limits_less_what_is_in_use(files, tmp_path, monkeypatch):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(limits, "ROOT", tmp_path)
    assert (limits.free_memory(), limits.core_count()) == (50e6, 1)


def test_slurm_without_control_groups(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "2000")
    assert limits.core_count() == 1
    assert limits.free_memory() < 2000 * 2**20


def test_doctor_names_a_wrong_r_home(monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    fixes = [check.fix for check in doctor.examine()]
    assert said(fixes, "sampling.wrong-r-home").home == str(tmp_path)
