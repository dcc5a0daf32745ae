import subprocess
import sys

import pytest

from kyusu import DataError, KyusuWarning
from kyusu.model import cache
from kyusu.model.file import ModelFile, write_model

# Opens a cached model whose making leaves a line in a log.
FIRST_RUN = """
import pathlib, sys, time
from kyusu.model.cache import open_compiled

source, log = map(pathlib.Path, sys.argv[1:])

def make():
    with log.open("a") as stream:
        stream.write("made\\n")
    time.sleep(0.3)
    return {"text": source.read_bytes()}

print(bytes(open_compiled(source, [source], make, lambda file: None).section("text")).decode())
"""


class Source:
    def __init__(self, path):
        self.path, self.n_made = path, 0
        path.write_text("one")

    def make(self):
        self.n_made += 1
        return {"text": self.path.read_bytes()}

    def read(self):
        file = cache.open_compiled(self.path, [self.path], self.make, lambda file: None)
        return bytes(file.section("text")).decode()


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setenv("KYUSU_CACHE", str(tmp_path / "my cache"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    return Source(tmp_path / "my words")


def test_source_is_compiled_once_and_again_when_it_changes(source, tmp_path):
    assert (source.read(), source.read(), source.n_made) == ("one", "one", 1)
    source.path.write_text("three")
    assert (source.read(), source.n_made) == ("three", 2)
    assert len(list((tmp_path / "my cache").glob("*.kyusu"))) == 1


@pytest.mark.parametrize("damage", [lambda data: data[:40], lambda data: data[:-1] + b"!"])
def test_damaged_entry_is_made_again(source, tmp_path, damage):
    source.read()
    [entry] = (tmp_path / "my cache").glob("*.kyusu")
    entry.write_bytes(damage(entry.read_bytes()))
    assert (source.read(), source.n_made) == ("one", 2)


def test_eight_first_runs_compile_once(source, tmp_path):
    command = [sys.executable, "-c", FIRST_RUN, source.path, tmp_path / "log"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(8)]
    assert [run.communicate()[0] for run in runs] == ["one\n"] * 8
    assert (tmp_path / "log").read_text() == "made\n"


def test_home_that_cannot_be_written(source, tmp_path, monkeypatch):
    for name in "KYUSU_CACHE", "XDG_CACHE_HOME", "LOCALAPPDATA":
        monkeypatch.delenv(name, raising=False)
    # Not even root can make a folder inside a file.
    monkeypatch.setenv("HOME", str(source.path))
    assert (source.read(), source.read(), source.n_made) == ("one", "one", 1)
    assert len(list(tmp_path.glob("kyusu-*/*.kyusu"))) == 1
    monkeypatch.setenv("TMPDIR", str(source.path))
    with pytest.warns(KyusuWarning, match="KYUSU_CACHE"):
        assert source.read() == "one"


def test_model_is_checked_once_until_it_changes(source, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_SETTLED_NS", -(10**9))
    path, checked = tmp_path / "model", []
    write_model(path, {"text": b"one"})
    for _ in range(2):
        cache.open_checked(ModelFile.open(path), checked.append)
    assert len(checked) == 1
    (tmp_path / "other").write_bytes(path.read_bytes()[:-1] + b"!")
    (tmp_path / "other").replace(path)
    with pytest.raises(DataError, match="altered"):
        cache.open_checked(ModelFile.open(path), checked.append)
