import shutil
import subprocess
from pathlib import Path

import pytest

from small_mecab import write_sources

CASES = Path(__file__).parents[3] / "shared/peer-tests/mecab"
INDEXER = Path("/usr/lib/mecab/mecab-dict-index")
TEXT = "星空珈琲へ行く\n空 Blue Moon 月\n\n"
needs_mecab = pytest.mark.skipif(
    not (INDEXER.exists() and shutil.which("mecab")), reason="MeCab is not installed"
)


def index(folder, *arguments):
    command = [INDEXER, "-d", folder, "-o", folder, "-f", "utf-8", "-t", "utf-8", *arguments]
    subprocess.run(command, check=True, capture_output=True)


def mecab(*arguments):
    command = ["mecab", "-r", "/dev/null", *arguments]
    return subprocess.run(command, input=TEXT.encode(), capture_output=True).stdout.decode()


@pytest.mark.skipif(not CASES.exists(), reason="MeCab's test cases are not in ../shared")
@pytest.mark.parametrize("name", ["autolink", "katakana", "latin", "ngram", "shiin"])
def test_mecab_test_case(kyusu, tmp_path, name):
    kyusu("dict", "compile", CASES / name, "-o", tmp_path / "case.kyusu")
    output = kyusu("analyze", "-d", tmp_path / "case.kyusu", CASES / name / "test").stdout
    gold = (CASES / name / "test.gld").read_text("euc_jp")
    assert [line.split() for line in output.splitlines()] == [
        line.split() for line in gold.splitlines()
    ]


@needs_mecab
def test_mecab_gives_our_output_from_exported_sources(kyusu, tmp_path):
    sources, exported = write_sources(tmp_path / "small"), tmp_path / "exported"
    kyusu("dict", "export", sources, "-o", exported)
    index(exported)
    template = ["-F", r"%m %h %c %H\n"]
    ours = kyusu("analyze", "-d", sources, *template, stdin=TEXT).stdout
    assert ours == mecab("-d", exported, *template)


def test_vibrato_reads_exported_sources(kyusu, tmp_path):
    vibrato = pytest.importorskip("vibrato")
    kyusu("dict", "export", write_sources(tmp_path / "small"), "-o", tmp_path)
    names = "lex.csv", "matrix.def", "char.def", "unk.def"
    peer = vibrato.Vibrato.from_textdict(*((tmp_path / name).read_text("utf-8") for name in names))
    assert [token.surface() for token in peer.tokenize("星空へ行く")] == ["星空", "へ", "行く"]


@needs_mecab
def test_a_compiled_user_dictionary(kyusu, tmp_path):
    sources, compiled = write_sources(tmp_path / "small"), tmp_path / "user.dic"
    (tmp_path / "user.csv").write_bytes("星空珈琲,2,2,100,名詞,固有名詞\n".encode())
    index(sources)
    index(sources, "-u", compiled, tmp_path / "user.csv")
    ours = kyusu("analyze", "-d", sources, "-u", compiled, stdin=TEXT).stdout
    assert ours.startswith("星空珈琲\t")
    assert ours == mecab("-d", sources, "-u", compiled)
