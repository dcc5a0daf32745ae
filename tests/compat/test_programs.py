"""`kyusu mecab`, `kyusu chasen` and `kyusu shims`, where the real programs are not needed."""

import itertools
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig

import pytest

from kyusu import Analyzer, DataError
from kyusu.compat import launchers
from kyusu.compat.chasen_input import joined_lines
from kyusu.text.transcoding import transcoder, widths
from small_mecab import FILES, write_sources
from tiny_chasen import COSTS, TINY

KYUSU = [sys.executable, "-m", "kyusu"]


@pytest.fixture
def mecab(tmp_path):
    return ["mecab", "-r", os.devnull, "-d", str(write_sources(tmp_path / "dic"))]


@pytest.fixture
def chasen(tmp_path):
    def arguments(statements=""):
        rc = tmp_path / "chasenrc"
        rc.write_text(f'(GRAMMAR "{TINY.as_posix()}") {COSTS} {statements}', "utf-8")
        return ["chasen", "-r", str(rc)]

    return arguments


def test_a_co_process_is_answered_at_once_and_hears_no_note(mecab, chasen, tmp_path):
    # `analyze` would have notes on this encoding and on this key.
    (tmp_path / "words.csv").write_bytes("星屑,1,1,10,名詞,一般,*,*,*,*,星屑\n".encode("cp932"))
    for arguments, question, answer in [
        ([*mecab, "-u", tmp_path / "words.csv", "-Owakati"], "星屑へ\n", "星屑 へ \n"),
        ([*mecab, "-p", "-Owakati"], "星\n空\nEOS\n", "星 空 \n"),
        ([*chasen("(NEW 1)"), "-F%m "], "猫が\n", "猫 が \n"),
        ([*chasen(), "-j", "-F%m "], "猫\nが。\n", "猫 が 。 \n"),
    ]:
        with subprocess.Popen(
            [*KYUSU, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
        ) as process:
            for _ in range(3):
                process.stdin.write(question.encode())
                assert process.stdout.readline().decode() == answer
            process.communicate()
        assert process.returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="there CRLF ends a line")
def test_mecab_keeps_every_byte_and_ends_lines_at_lf_alone(mecab):
    data = b"\xef\xbb\xbf\x1f\x8b\xff\xe6\x98\r\n\0" + "星空".encode() * 5000
    command = [*KYUSU, *mecab, "-F%m", r"-E|\n"]
    result = subprocess.run(command, input=data, capture_output=True, check=True)
    assert (result.stdout, result.stderr) == (data.replace(b"\n", b"|\n") + b"|\n", b"")


def test_files_are_read_in_turn_and_never_overwritten(kyusu, mecab, tmp_path):
    (tmp_path / "a").write_text("星空", "utf-8")
    flags = [*mecab, "-Owakati"]
    assert kyusu(*flags, "a", "-", "a", stdin="へ", cwd=tmp_path).stdout == "星空 \nへ \n星空 \n"
    assert "would overwrite" in kyusu(*flags, "-oa", "a", cwd=tmp_path, status=1).stderr
    result = kyusu(*flags, "a", "b", cwd=tmp_path, status=1)
    assert (result.stdout, result.stderr[:22]) == ("星空 \n", "kyusu mecab: b: cannot")


def test_a_mecabrc_can_turn_the_space_penalty_off(kyusu, tmp_path):
    dicrc = FILES["dicrc"] + "left-space-penalty-factor = 8,500\n"
    folder = write_sources(tmp_path / "dic", {"dicrc": dicrc})
    for setting, costs in ("", "0 700 "), ("left-space-penalty-factor =", "0 200 "):
        (tmp_path / "rc").write_text(setting)
        flags = ["-r", tmp_path / "rc", "-d", folder, "-F%pC ", "-E", ""]
        assert kyusu("mecab", *flags, stdin="星 空").stdout == costs


@pytest.mark.parametrize(
    ("flags", "statements", "named"),
    [
        (["-D", "host"], "", "-D is left from older versions"),
        (["-z"], "", "-z"),
        (["-ix"], "", "-i takes"),
        (["-w", "wide"], "", "-w takes"),
        (["-s", "-j"], "", "does not go with -j"),
        ([], "(DADIC chadic /other/user)", "chasenrc:2: DADIC names /other/user"),
        ([], '(注釈 (("<" ">") (タグ)))', "chasenrc:2: the POS (タグ) is not in grammar.cha"),
        ([], '(注釈 (("" ">")))', "needs a text that opens it"),
    ],
)
def test_what_chasen_cannot_honour_is_named(kyusu, chasen, flags, statements, named):
    assert named in kyusu(*chasen(statements), *flags, status=1).stderr


def test_chasen_joins_lines_in_utf8_with_the_chasenrcs_delimiters(kyusu, chasen):
    arguments = chasen('(区切り文字 "、]") (BOS_STRING "%S") (EOS_STRING "|")')
    result = kyusu(*arguments, "-j", "-F", r"\n", stdin="猫\r\nが、a\nb]犬。\n\n猫")
    assert result.stdout.replace("\n", "") == "猫が、|a b]|犬。|猫|"


def test_chasen_joins_no_sentence_past_the_limit_of_a_line():
    endless = itertools.repeat(b"a" * (1 << 20) + b"\n")
    with pytest.raises(DataError, match="no end of a sentence in 64 MiB"):
        next(joined_lines(endless, "。"))


def test_chasen_splits_compounds_as_the_flag_says(kyusu, chasen):
    for statements, flag, words in (
        ("", "-Os", "花 猫 \n"),
        ('(複合語出力 "SEG")', "-Oc", "花猫 \n"),
    ):
        assert kyusu(*chasen(statements), flag, "-F%m ", stdin="花猫").stdout == words


def test_too_many_paths_are_refused(kyusu, chasen):
    assert "lower -w" in kyusu(*chasen(), "-p", "-w9999", stdin="森" * 40, status=1).stderr


def test_annotations_are_a_setting_of_the_model(chasen):
    rc = chasen('(ANNOTATION (("<" ">") (名詞)) (("(" ")"))) (SPACE_POS (助詞))')[-1]
    texts = ["<a b>猫(ね こ) を<c", "猫", "<>", "猫<が>"]
    found = [[(t.surface, t.pos[0]) for t in tokens] for tokens in Analyzer(rc).pipe(texts)]
    assert found == [
        [("<a b>", "名詞"), ("猫", "名詞"), (" ", "助詞"), ("を", "助詞"), ("<c", "名詞")],
        [("猫", "名詞")],
        [("<>", "名詞")],
        [("猫", "名詞"), ("<が>", "名詞")],
    ]


@pytest.mark.parametrize("encoding", ["euc_jp", "cp932", "latin-1"])
def test_every_code_survives_the_way_through_utf8(encoding):
    pairs = [bytes([first, second]) for first in range(0x7F, 256) for second in range(0x3F, 256)]
    codes = pairs + [b"\x8f" + pair for pair in pairs] * (encoding == "euc_jp")
    data = b"\n".join(codes) + b"\xb0"
    text = transcoder(encoding).to_utf8(data).decode()
    assert transcoder(encoding).from_utf8(text.encode()) == data
    assert sum(map(widths(encoding).__getitem__, map(ord, text))) == len(data)
    assert ("é" if encoding == "latin-1" else "猫") in text


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
def test_the_shims_work_as_printed(kyusu, mecab, tmp_path):
    folder = tmp_path / "it's a $folder"
    (tmp_path / "json.py").write_text("raise SystemExit('a file of the user was run')")
    for _ in range(2):
        settings = kyusu("shims", folder).stdout
    script = f'{settings}\ncommand -v chasen; echo 星空へ | "$@" -Owakati'
    program = "import MeCab; print(MeCab.Tagger.__module__[:12])"
    script += f"; {shlex.join([sys.executable, '-P', '-c', program])}"
    shell = subprocess.run(["sh", "-c", script, "sh", *mecab], capture_output=True, cwd=tmp_path)
    assert shell.stdout.decode() == f"{folder}/bin/chasen\n星空 へ \nkyusu.compat\n"


def test_shims_replace_no_real_program(tmp_path):
    real = tmp_path / ("chasen.exe" if sys.platform == "win32" else "chasen")
    real.write_bytes(b"\x7fELF")
    with pytest.raises(DataError, match="no shim"):
        launchers.write_launchers(tmp_path)
    assert list(tmp_path.iterdir()) == [real]


def test_a_copy_of_the_command_tells_its_job_from_its_name(tmp_path):
    """That is how the shims for Windows work."""
    command = shutil.which("kyusu", path=sysconfig.get_path("scripts"))
    if command is None:
        pytest.skip("the command is not installed")
    copy = shutil.copy(command, tmp_path / "mecab.exe")
    assert subprocess.run([copy, "-v"], capture_output=True).stdout == b"mecab of 0.996\n\n"
