"""Windows's rules for names, played on any system."""

import ntpath
import types
from pathlib import PureWindowsPath

import pytest

from kyusu.batch import inputs, names, storage

FILES = [r"C:\data\in\a.txt", r"C:\data\in\old\b.txt", r"D:\a.txt", r"\\host\share\a.txt"]


class Disk(storage.Local):
    def is_folder(self):
        return any(PureWindowsPath(self.name) in PureWindowsPath(file).parents for file in FILES)

    def files(self, on_error):
        return [(file, None) for file in FILES if PureWindowsPath(file).is_relative_to(self.name)]

    def matches(self, steps, on_error):
        pattern = ntpath.join(self.name, *steps)
        return [(file, None) for file in FILES if PureWindowsPath(file).match(pattern)]


@pytest.fixture
def find(monkeypatch):
    monkeypatch.setattr(names, "PurePath", PureWindowsPath)
    monkeypatch.setattr(storage, "PurePath", PureWindowsPath)
    monkeypatch.setattr(storage, "os", types.SimpleNamespace(path=ntpath))
    monkeypatch.setattr(storage, "Local", Disk)
    monkeypatch.setattr(inputs, "full_name", str)

    def run(*arguments, folder=r"C:\out", outputs=()):
        found = inputs.find_files(arguments, folder, outputs, pytest.fail)
        return [file.path for file in found.values()]

    return run


def test_paths_split_at_backslashes_and_drives(find):
    assert find(r"C:\data\in") == ["a.txt", "old/b.txt"]
    assert find(r"C:\data\in\a.txt", r"C:\data\*\old\*.txt") == ["in/a.txt", "in/old/b.txt"]
    assert find(r"D:\*.txt") == ["a.txt"]
    assert find(FILES[0], *FILES[2:]) == ["C/data/in/a.txt", "D/a.txt", "host/share/a.txt"]


def test_outputs_do_not_become_inputs(find):
    assert find(r"C:\data\in", folder=r"C:\data\in\old") == ["a.txt"]
    assert find(r"C:\data\in", folder=r"C:\data\in", outputs=["old/b.txt"]) == ["a.txt"]


def test_a_url_gives_steps_that_windows_allows(find):
    assert names.parts_of(r"ftp://127.0.0.1:2121/..\a?") == ["ftp", "127.0.0.1_2121", ".._a_"]
