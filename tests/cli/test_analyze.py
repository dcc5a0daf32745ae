import json
import select
import subprocess
import sys
from pathlib import Path

import pytest

from support import ANALYZE, JAPANESE, OTHER_SCRIPTS

PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
WORDS = "猫 が 走る \n"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "a book.txt"
    lines = (JAPANESE + OTHER_SCRIPTS) * 400
    path.write_text("".join(f"{i} {line}\n" for i, line in enumerate(lines)), encoding="utf-8")
    return path


def test_default_output(kyusu):
    result = kyusu("analyze", stdin="猫だ\n\n")
    assert result.stdout == (
        "猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ\nだ\t助動詞,*,*,*,特殊・ダ,基本形,だ,ダ,ダ\nEOS\nEOS\n"
    )
    assert result.stderr == ""
    assert kyusu("analyze").stdout == ""


def test_each_file_has_its_own_encoding_and_line_ends(kyusu, tmp_path):
    encodings = ["cp932", "euc-jp", "iso-2022-jp", "utf-16", "utf-16-le", "utf-16-be"]
    for encoding in encodings:
        (tmp_path / encoding).write_bytes("猫が走る\r\n".encode(encoding))
    result = kyusu("analyze", "-Owakati", *encodings, "-", stdin="\ufeff猫が走る", cwd=tmp_path)
    assert result.stdout == WORDS * 7
    assert [line.split(": ")[1] for line in result.stderr.splitlines()] == encodings


def test_bad_byte(kyusu):
    data = "猫が走る\n猫".encode() + b"\xff" + "が走る\n猫が走る\n".encode()
    result = kyusu("analyze", "-Owakati", stdin=data)
    assert result.stdout == f"{WORDS}猫 \ufffd が 走る \n{WORDS}"
    assert "<stdin>:2:" in result.stderr
    strict = kyusu("analyze", "-Owakati", "--errors=strict", stdin=data, status=1)
    assert strict.stdout == WORDS
    assert "<stdin>:2:" in strict.stderr


def test_long_and_odd_lines_lose_nothing(kyusu):
    lines = [
        "猫が\0走る",
        "猫が走る。" * 600,
        "雨、" * 1_000_000,
        "🍣" * 3000,
        "ア" * 43,
        "ตากลม" * 500,
        f"猫{' ' * 70_000}犬が走る",
    ]
    output = kyusu("analyze", "-Owakati", stdin="\n".join(lines)).stdout.splitlines()
    is_whole = [
        a.replace(" ", "") == b.replace(" ", "") for a, b in zip(output, lines, strict=True)
    ]
    assert is_whole == [True] * len(lines)
    assert output[0].endswith(" 走る ")
    assert output[-1] == "猫 犬 が 走る "


def test_json_rebuilds_the_input(kyusu):
    line = " 赤い  花\t二本 "
    result = json.loads(kyusu("analyze", "-O", "json", stdin=line).stdout)
    assert result["text"] == line
    assert [line[t["start"] : t["end"]] for t in result["tokens"]] == ["赤い", "花", "二", "本"]


def test_unknown_word_lacks_a_field(kyusu):
    assert kyusu("analyze", "-F", r"%m %f[7]\n", stdin="xyzzy猫").stdout == "xyzzy \n猫 ネコ\nEOS\n"


def test_other_kinds_of_input(kyusu):
    def words(text, *flags):
        return kyusu("analyze", "-Owakati", *flags, stdin=text).stdout

    assert words("猫が 走 る\n", "--input", "tokens") == "猫が 走 る \n"
    assert words("猫が\t名詞\n走る\nEOS\n犬\n", "-p") == "猫が 走る \n犬 \n"
    assert words("雨だ。帰ろう。\n", "--split-sentences") == "雨 だ 。 \n帰ろ う 。 \n"


def test_threads_and_output_file_change_nothing(kyusu, book, tmp_path):
    kyusu("analyze", "-j4", book, book, "-o", tmp_path / "out")
    is_same = (tmp_path / "out").read_text("utf-8") == kyusu("analyze", "-j1", book).stdout * 2
    assert is_same


def test_failed_run_leaves_the_output_file_as_it_was(kyusu, tmp_path):
    output = tmp_path / "out"
    output.write_text("before")
    kyusu(
        "analyze", "--errors=strict", "--encoding=utf-8", "-o", output, stdin=b"a\n\xff", status=1
    )
    assert "overwrite" in kyusu("analyze", output, "-o", output, status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]


@pytest.mark.parametrize("flags", [["-j1"], ["-j3"]])
def test_co_process_answers_each_line_at_once(flags):
    with subprocess.Popen([*ANALYZE, "-Owakati", *flags], bufsize=0, **PIPES) as process:
        for line, answer in ("cat\n", "cat \n"), ("猫が走る\r\n", WORDS), ("\n", "\n"):
            process.stdin.write(line.encode())
            assert select.select([process.stdout], [], [], 120)[0]
            assert process.stdout.readline().decode() == answer
    assert process.returncode == 0


@pytest.mark.parametrize("threads", ["-j1", "-j3"])
def test_closed_pipe_is_a_quiet_stop(book, threads):
    with subprocess.Popen([*ANALYZE, threads, book], **PIPES) as process:
        assert process.stdout.readline().startswith(b"0\t")
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("threads", ["-j1", "-j3"])
def test_full_disk_is_an_error(book, threads):
    with Path("/dev/full").open("wb") as full:
        result = subprocess.run([*ANALYZE, threads, book], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 1
    assert result.stderr == b"kyusu: error: No space left on device\n"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["gone.txt"], 1, "gone.txt: no such file"),
        (["."], 1, "directory"),
        (["-o", "gone/out"], 1, "gone/out"),
        (["-O", "xml"], 2, "unknown format"),
        (["-F", "%q"], 2, "unknown escape"),
        (["-N", "0"], 2, "number of paths"),
        (["-a", "-N2"], 2, "does not go with"),
        (["--encoding", "klingon"], 2, "unknown encoding"),
    ],
)
def test_errors_are_one_line(kyusu, tmp_path, arguments, status, message):
    [line] = kyusu("analyze", *arguments, status=status, cwd=tmp_path).stderr.splitlines()
    assert message in line


def test_analysis_imports_nothing_heavy(kyusu):
    kyusu("analyze")
    command = [sys.executable, "-X", "importtime", *ANALYZE[1:]]
    log = subprocess.run(command, input=b"a\n", capture_output=True, check=True).stderr.decode()
    modules = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in modules
    assert not modules & {"numpy", "tqdm", "marisa_trie", "kyusu.text.encodings"}
