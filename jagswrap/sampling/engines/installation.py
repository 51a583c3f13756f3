"""Find JAGS's own program, and say how to install it on this system."""

import itertools
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from jagswrap.core.errors import MissingToolError
from jagswrap.core.messages import Message, message

DOWNLOADS = "https://sourceforge.net/projects/mcmc-jags/files/JAGS/4.x"
_WINDOWS_PROGRAM = "jags-terminal.exe"
_WINDOWS_ROOTS = ("ProgramW6432", "ProgramFiles", "ProgramFiles(x86)", "LOCALAPPDATA")
# The Mac installer, Homebrew on ARM, MacPorts, and the folders that R for Mac keeps. A program
# started from RStudio does not have these on its path.
_PREFIXES = ("/usr/local", "/opt/homebrew", "/opt/local", "/opt/R/arm64", "/opt/R/x86_64", "/usr")


def installed_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def how_to_install(id: str = "sampling.install-jags") -> Message:
    has_apt = sys.platform != "win32" and bool(shutil.which("apt-get"))
    return message(id, system=sys.platform, has_apt=has_apt, url=DOWNLOADS)


def untested(version: str) -> Message | None:
    """A caution, if this release of JAGS is newer than any that jagswrap has run."""
    major = version.partition(".")[0]
    is_new = major.isdigit() and int(major) >= 5
    return message("sampling.untested", version=version) if is_new else None


def find_program() -> Path:
    """JAGS_HOME comes first, then the path, and then the installers' folders."""
    if home := os.environ.get("JAGS_HOME", "").strip().strip('"'):
        if found := _program_in(Path(home).parent if os.path.isfile(home) else Path(home)):
            return found
        raise MissingToolError(message("sampling.wrong-jags-home", home=home))
    for folder in _usual_folders():
        if found := _program_in(folder):
            return found
    raise MissingToolError(message("sampling.no-jags", how=how_to_install()))


def environment_for(program: Path) -> dict[str, str]:
    """On Windows, what the installer's jags.bat would set: where the libraries and modules are."""
    if program.name.lower() != _WINDOWS_PROGRAM:
        return dict(os.environ)
    path = os.pathsep.join([str(program.parent), os.environ.get("PATH", "")])
    return os.environ | {"PATH": path, "LTDL_LIBRARY_PATH": str(program.parent.parent / "modules")}


def _program_in(folder: Path) -> Path | None:
    name = _WINDOWS_PROGRAM if sys.platform == "win32" else "jags"
    for place in ("x64/bin", "bin", ".", "Library/bin"):
        program = folder / place / name
        if os.path.isfile(program) and os.access(program, os.X_OK):
            return program.absolute()
    return None


def _usual_folders() -> Iterator[Path]:
    # A relative entry would run whatever lies beside the user's data.
    yield from filter(Path.is_absolute, map(Path, os.get_exec_path()))
    yield Path(sys.prefix)  # a conda environment that was not activated
    if sys.platform != "win32":
        yield from map(Path, _PREFIXES)
        return
    roots = [Path(os.environ[name]) for name in _WINDOWS_ROOTS if name in os.environ]
    patterns = ("JAGS/JAGS-*", "Programs/JAGS/JAGS-*")
    usual = [(f.name, f) for root in roots for pattern in patterns for f in root.glob(pattern)]
    installed = sorted([*_registered(), *usual], key=_preference, reverse=True)
    yield from (folder for _, folder in installed if folder.is_absolute())


def _registered() -> Iterator[tuple[str, Path]]:
    """Each release that Windows's installer has recorded, and its folder, which may be anywhere."""
    if sys.platform != "win32":
        return
    import winreg

    hives = winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE
    for hive, view in itertools.product(hives, (winreg.KEY_WOW64_64KEY, winreg.KEY_WOW64_32KEY)):
        access = winreg.KEY_READ | view
        with suppress(OSError), winreg.OpenKey(hive, r"Software\JAGS", 0, access) as releases:
            for index in range(winreg.QueryInfoKey(releases)[0]):
                name = winreg.EnumKey(releases, index)
                with suppress(OSError), winreg.OpenKey(releases, name, 0, access) as release:
                    yield name, Path(winreg.QueryValueEx(release, "InstallDir")[0])


def _preference(release: tuple[str, Path]) -> tuple[bool, list[int]]:
    """The newest of JAGS 4, before any other."""
    version = [int(number) for number in re.findall(r"\d+", release[0])]
    return version[:1] == [4], version
