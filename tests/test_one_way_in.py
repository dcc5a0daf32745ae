"""Every place where text comes in reads a file as people save it, through the real command."""

import lzma
import os
import shutil
import unicodedata

import pytest

import samples
from small_mecab import write_sources

WORD = "猫が走る"
ANALYZE = ("analyze", "-O", "json", "-d")
TRAIN = ("train", "--unknown", "rules", "--set", "characters.weight=0", "-o", "m")
# Each place's file and its text, the command that reads it, and one that shows what was read.
PLACES = {
    "analyze": ("in", "{}\nabc\n", ("analyze", "in"), None),
    "annotate": ("in", "{}\nabc\n", ("annotate", "in", "-o", "."), ("analyze", "in.mecab")),
    "user words": ("in.csv", "{}\nabc\n", (*ANALYZE, "mecab", "-u", "in.csv"), None),
    "mecab": ("mecab/words.csv", "{},1,1,10,N\nabc,1,1,10,N\n", (*ANALYZE, "mecab"), None),
    "chasen": ("chasen/more.dic", "\n(POS (助詞)) ((LEX ({} 1)))\n", (*ANALYZE, "chasen"), None),
    "corpus": ("in", "{}\tN\nEOS\nabc\tV\nEOS\n", (*TRAIN, "in"), (*ANALYZE, "m")),
    "recipe": ("r", 'name = "{}"\n', (*TRAIN, "treebank", "--recipe", "r"), ("dict", "info", "m")),
}


@pytest.fixture
def read(kyusu, tmp_path):
    def run(place, save):
        name, text, reading, showing = PLACES[place]
        folder = tmp_path / "work"
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(samples.TESTS / "lexicon" / "chasen" / "tiny", folder / "chasen")
        write_sources(folder / "mecab")
        (folder / "treebank").write_text(samples.treebank(), "utf-8")
        (folder / name).write_bytes(save(text.format(WORD)))
        result = kyusu(*reading, stdin=WORD, cwd=folder)
        shown = kyusu(*showing, stdin=WORD, cwd=folder) if showing else result
        return shown.stdout, result.stderr

    return run


@pytest.mark.parametrize("place", PLACES)
def test_encodings_marks_and_line_ends(read, place):
    clean, notes = read(place, str.encode)
    assert "猫" in clean
    assert "read as" not in notes
    output, notes = read(place, lambda text: text.replace("\n", "\r\n").encode("cp932"))
    assert output == clean
    assert notes.count("read as cp932") == 1
    assert read(place, lambda text: text[:-1].replace("\n", "\r").encode("utf-16"))[0] == clean


@pytest.mark.parametrize("place", ["user words", "mecab", "chasen", "corpus"])
def test_a_word_saved_decomposed_is_found(read, place):
    output, _ = read(place, lambda text: unicodedata.normalize("NFD", text).encode())
    assert f'"surface":"{WORD}"' in output
    assert '"unknown":true' not in output


def test_files_whose_names_are_not_utf8(kyusu, tmp_path):
    name = os.fsdecode("猫 a".encode("cp932"))
    folder = write_sources(tmp_path / name)
    assert kyusu("analyze", "-d", folder, "-O", "wakati", stdin="星空へ").stdout == "星空 へ \n"
    (folder / f"{name}.toml").write_text(samples.RECIPE, "utf-8")
    (folder / name).write_text(samples.treebank(), "utf-8")
    kyusu("train", name, "--recipe", f"{name}.toml", "-o", "model", cwd=folder)
    assert "?L a" in kyusu("dict", "info", "model", cwd=folder).stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("analyze", "in"),
        ("annotate", "in", "-o", "out"),
        ("analyze", "-u", "in"),
        (*TRAIN, "in"),
    ],
    ids=["analyze", "annotate", "user words", "corpus"],
)
def test_damage_and_other_formats_are_refused(kyusu, tmp_path, arguments):
    stream = lzma.compress("猫\tN\nEOS\n".encode() if "train" in arguments else "猫\n".encode())
    for data, cause in (stream + b"x" + stream[1:], "damaged"), (b"%PDF-1.4\n%\xe2\n", "a PDF"):
        (tmp_path / "in").write_bytes(data)
        assert cause in kyusu(*arguments, cwd=tmp_path, status=1).stderr
        assert not list(tmp_path.glob("out/in*"))


def test_a_recipe_has_no_flag_for_its_encoding(read):
    _, notes = read("recipe", lambda text: text.encode("cp932"))
    assert "if that is wrong, save it as UTF-8" in notes


@pytest.mark.parametrize(
    "env",
    [
        {"PYTHONIOENCODING": "cp1252"},
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    ],
    ids=["cp1252", "ascii"],
)
def test_all_that_is_printed_is_utf8(kyusu, env):
    assert "すもも" in kyusu("--help", env=env).stdout
    assert "ネコ" in kyusu("dict", "lookup", "猫", env=env).stdout
    assert "名詞" in kyusu("explain", "猫", env=env).stdout
    assert "猫: no such file" in kyusu("analyze", "猫", env=env, status=1).stderr
    assert "猫" in kyusu("猫", env=env, status=2).stderr
