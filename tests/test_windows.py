"""Windows's rules for arguments, consoles and files in use, played on any system."""

import errno
import gc
import io
import os
import subprocess
import sys
import tempfile
import types
import weakref
from pathlib import Path, PureWindowsPath

import pytest

import samples
from kyusu import atomic, locks, stdio
from kyusu.batch.storage import Local
from kyusu.model import cache, file
from kyusu.model.file import ModelFile, write_model
from kyusu.paths import in_order

WINDOWS = types.SimpleNamespace(platform="win32")
# The real command, with click and Kyusu believing that they are on Windows.
COMMAND = """
import errno, io, ntpath, os, sys, types
import click.core, click.utils
from kyusu import stdio
from kyusu.__main__ import run
from kyusu.cli import options

click.core.os = types.SimpleNamespace(**{**vars(os), "name": "nt"})
click.utils.os = types.SimpleNamespace(**{**vars(os), "path": ntpath})
options.sys = stdio.sys = types.SimpleNamespace(platform="win32")
sys.stdout.reconfigure(encoding="cp1252", newline="\\r\\n")

class ClosedPipe(io.RawIOBase):
    def write(self, data):
        raise OSError(errno.EINVAL, "Invalid argument")

if os.environ.get("READER_HAS_GONE"):
    stdio.open = lambda *_, **__: ClosedPipe()
run()
"""


@pytest.fixture
def run(tmp_path):
    def run(*arguments, status=0, **env):
        command = [sys.executable, "-c", COMMAND, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, env=os.environ | env)
        assert done.returncode == status, done.stderr
        return (done.stdout + done.stderr).decode()

    for name, text in {"b.txt": "犬", "a[1].txt": "猫", "a1.md": "鳥"}.items():
        (tmp_path / name).write_text(text, "utf-8")
    return run


def test_templates_and_words_are_not_expanded(run):
    assert run("analyze", "b.txt", "-F", "%m%%%m", "-E", "*", m="lost") == "犬%犬*"
    assert "no entry for *.txt" in run("dict", "lookup", "*.txt", status=1)


def test_wildcards_in_names_of_files_are(run, tmp_path):
    assert run("analyze", "-Owakati", "*.txt", "a?.md") == "猫 \n犬 \n鳥 \n"
    assert run("analyze", "-Owakati", "a[1].*") == "猫 \n"
    assert "*.csv: no such file" in run("analyze", "*.csv", status=1)
    (tmp_path / "gold.conllu").write_text(samples.treebank(), "utf-8")
    assert "100.00" in run("eval", "*.conllu", "--system", "gold.conllu")


def test_all_output_is_utf8_with_line_feeds(run, kyusu):
    assert run("dict", "lookup", "東京") == kyusu("dict", "lookup", "東京").stdout


def test_a_closed_pipe_ends_the_run_quietly(run):
    assert run("analyze", "b.txt", READER_HAS_GONE="1") == ""


def test_a_stream_that_takes_little_or_nothing_gets_it_all(monkeypatch):
    class Console(io.BytesIO):
        n_calls = 0

        def write(self, data):
            self.n_calls += 1
            return super().write(data[:3]) if self.n_calls % 2 else None

    monkeypatch.setattr(stdio, "sys", WINDOWS)
    stdio.write_all(console := Console(), "猫が走る".encode())
    assert console.getvalue().decode() == "猫が走る"


def test_files_are_in_the_same_order_everywhere():
    names = ["Noun.csv", "Verb.csv", "auxil.csv"]
    assert [path.name for path in in_order(map(PureWindowsPath, names[::-1]))] == names


@pytest.fixture
def lock_errors(monkeypatch):
    """What the next tries for a lock fail with."""
    codes = []

    def locking(descriptor, mode, n_bytes):
        assert (mode, n_bytes, os.lseek(descriptor, 0, os.SEEK_CUR)) == (2, 1, 0)
        if codes:
            raise OSError(codes.pop(), "")

    monkeypatch.setitem(sys.modules, "msvcrt", types.SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr(locks, "sys", WINDOWS)
    return codes


@pytest.mark.parametrize(
    ("codes", "is_free"), [([], True), ([errno.EACCES], False), ([errno.EINVAL], True)]
)
def test_the_lock_of_annotate(lock_errors, tmp_path, codes, is_free):
    lock_errors += codes
    with Local(str(tmp_path / "lock")).lock() as got:
        assert got == is_free


@pytest.fixture
def mapped_files_stay(monkeypatch, lock_errors):
    """Refuse to delete or replace a model file while it is open."""
    opened = weakref.WeakSet()

    def watch(name, path_of):
        original = getattr(Path, name)

        def refusing(*arguments):
            if any(model.path == path_of(*arguments) for model in opened):
                raise PermissionError(errno.EACCES, "Access is denied", str(arguments[0]))
            return original(*arguments)

        monkeypatch.setattr(Path, name, refusing)

    def open_model(path, original=ModelFile.open):
        opened.add(model := original(path))
        return model

    watch("unlink", lambda path: path)
    watch("replace", lambda _, target: target)
    monkeypatch.setattr(ModelFile, "open", open_model)
    monkeypatch.setattr(atomic, "_RETRY_SECONDS", (0, 0))
    for module in atomic, cache, file:
        monkeypatch.setattr(module, "sys", WINDOWS)


@pytest.fixture
def convert(mapped_files_stay, tmp_path, monkeypatch):
    def convert(text):
        source = tmp_path / "words"
        source.write_bytes(text)
        model = cache.open_compiled(source, [source], lambda: {"text": text}, lambda _: None)
        assert model.section("text") == text
        return model

    monkeypatch.setenv("KYUSU_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return convert


def test_an_outdated_entry_in_use_does_not_stop_the_cache(convert, tmp_path):
    old, new = convert(b"one"), convert(b"three")
    assert set(tmp_path.glob("cache/*.kyusu")) == {old.path, new.path}
    del old, new
    assert [convert(b"eleven").path] == list(tmp_path.glob("cache/*.kyusu"))


def test_a_conversion_waits_for_the_lock(convert, lock_errors):
    lock_errors += [errno.EACCES] * 2
    assert convert(b"one").path and not lock_errors


def test_the_cache_falls_back_on_the_temporary_folder(convert, tmp_path):
    (tmp_path / "cache").touch()
    assert convert(b"one").path.parent == tmp_path / "kyusu"


def test_a_model_in_use_is_not_replaced_and_the_new_one_is_kept(mapped_files_stay, tmp_path):
    path = tmp_path / "my.kyusu"
    write_model(path, {"text": b"old"})
    old = ModelFile.open(path)
    with pytest.raises(PermissionError, match="in use") as caught:
        write_model(path, {"text": b"new"})
    [kept] = set(tmp_path.iterdir()) - {path}
    assert kept.name in caught.value.strerror and caught.value.filename == str(path)
    assert (old.section("text"), ModelFile.open(kept).section("text")) == (b"old", b"new")


def test_a_model_that_is_garbage_is_replaced(mapped_files_stay, tmp_path):
    path = tmp_path / "my.kyusu"
    write_model(path, {"text": b"old"})
    gc.collect()
    cycle = [ModelFile.open(path)]
    cycle.append(cycle)
    del cycle
    write_model(path, {"text": b"new"})
    assert ModelFile.open(path).section("text") == b"new"
