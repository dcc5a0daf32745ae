"""MeCab's options and rc files, as the programs and the Python modules share them."""

import ipadic
import pytest

from kyusu import DataError, OptionError
from kyusu.compat.mecab_config import parse_arguments, read_config
from kyusu.compat.mecab_options import Mecab
from small_mecab import FILES, write_sources


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("MECABRC", raising=False)
    return tmp_path


@pytest.fixture
def folder(tmp_path):
    formats = "node-format-short = %m/\neos-format-short = \\n\nkey = dicrc\nnbest = 5\n"
    return str(write_sources(tmp_path / "dic", {"dicrc": FILES["dicrc"] + formats}))


def printed(mecab, text):
    worker = mecab.engine.new_worker()
    return bytes(worker.render(text.encode(), 1, mecab.writer(), mecab.mode())).decode()


@pytest.mark.parametrize(
    "arguments",
    [["-N", "2"], ["-N2"], ["--nbest", "2"], ["--nbest=2"], ["-N9", "--nbest=2"]],
)
def test_every_spelling_of_an_option(arguments):
    line = parse_arguments(["a", *arguments, "-m", "-", "--", "-b"])
    assert line == ({"nbest": "2", "marginal": "1"}, ["a", "-", "-b"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-z"], "unrecognized option `-z`"),
        (["--nbes=2"], "unrecognized option `--nbes=2`"),
        (["-d"], "`-d` requires an argument"),
        (["-am"], "`-am` doesn't allow an argument"),
        (["-Nx"], "nbest must be a whole number"),
        (["-t0"], "theta must be"),
    ],
)
def test_wrong_options_are_named(arguments, message):
    with pytest.raises(OptionError, match=message):
        Mecab(["-r/dev/null", *arguments])


def test_the_order_of_rc_files(folder, home, monkeypatch):
    for name in "given", ".mecabrc", "named":
        (home / name).write_text(f"dicdir = $(rcpath)/dic\nkey = {name}\n")
    monkeypatch.setenv("MECABRC", str(home / "named"))
    assert read_config(["-r", str(home / "given")]).values["key"] == "given"
    assert read_config([]).values["key"] == ".mecabrc"
    (home / ".mecabrc").unlink()
    values = read_config([]).values
    assert (values["key"], values["dicdir"], values["nbest"]) == ("named", folder, "1")
    assert read_config(["-r/dev/null"], ["-d", folder]).values["key"] == "dicrc"
    with pytest.raises(DataError, match="missing"):
        read_config(["-r", "missing"])


def test_a_format_name_outranks_templates(folder, home):
    (home / ".mecabrc").write_text("output-format-type = short\neos-format-short = .\n")
    assert printed(Mecab(["-F%m|"], ["-d", folder]), "星空へ") == "星空/へ/."
    assert printed(Mecab(["-F%m|", "-O", ""], ["-d", folder]), "星空へa") == "星空|へ|a|EOS\n"
    with pytest.raises(OptionError, match=r"unknown format type \[yomi\]"):
        Mecab(["-d", folder, "-Oyomi"]).writer()


def test_features_from_options(folder, home):
    (home / ".mecabrc").write_text("bos-feature = 端\n")
    assert printed(Mecab(["-d", folder, "-x未知", "-E%H"]), "ab") == "ab\t未知\n端"


def test_dictionaries_are_described(folder, home):
    [info] = Mecab(["-r/dev/null", "-d", ipadic.DICDIR]).dictionaries()
    assert info == (f"{ipadic.DICDIR}/sys.dic", "utf8", 392126, 0, 1316, 1316, 102)
    (home / "words.csv").write_text(
        "星屑,1,1,10,名詞,一般,*,*,*,*,星屑,ホシクズ,ホシクズ\n", "utf-8"
    )
    system, user = Mecab(["-r/dev/null", "-d", folder, "-u", f"{home}/words.csv"]).dictionaries()
    assert (system[2:], user[2:]) == ((10, 0, 6, 5, 102), (1, 1, 6, 5, 102))
