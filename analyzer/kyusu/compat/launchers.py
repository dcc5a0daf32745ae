"""Write the files that start `kyusu mecab` and `kyusu chasen` under the original names."""

import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

from kyusu.atomic import write_atomically
from kyusu.errors import DataError

PROGRAMS = ("mecab", "chasen")
# It is in the scripts, and in the program that an installer makes for Windows.
_OWN_MARK = b"kyusu"
_EXECUTABLE = 0o755


def write_launchers(folder: Path) -> None:
    files: dict[str, bytes] = {}
    for name in PROGRAMS:
        files |= _for_windows(name) if sys.platform == "win32" else {name: _shell_script(name)}
    for path in map(folder.joinpath, files):
        if path.is_symlink() or (path.exists() and _OWN_MARK not in path.read_bytes()):
            raise DataError("this is no shim, and would be lost; choose another folder", path)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        with write_atomically(folder / name) as stream:
            stream.write(content)
        (folder / name).chmod(_EXECUTABLE)


def _shell_script(name: str) -> bytes:
    """With -P, no file in the caller's folder is taken for a module."""
    script = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m kyusu {name} "$@"\n'
    return script.encode(sys.getfilesystemencoding(), "surrogateescape")


def _for_windows(name: str) -> dict[str, bytes]:
    """Programs there look only for an .exe. A copy of kyusu.exe tells its job from its name."""
    schemes = sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")
    places = [Path(sysconfig.get_path("scripts", scheme), "kyusu.exe") for scheme in schemes]
    found = next(filter(Path.is_file, places), None) or shutil.which("kyusu.exe")
    if found is None:
        raise DataError("found no kyusu.exe to copy; install Kyusu with pip")
    return {f"{name}.exe": Path(found).read_bytes()}
