"""Compare with the real ChaSen on Debian's dictionaries."""

import lzma
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tiny_chasen import COSTS

DICTIONARIES = Path("/var/lib/chasen/dic")
RAW_TEXT = Path(__file__).parents[3] / "shared" / "corpora" / "ja-raw" / "text.txt.xz"
SENTENCES = [
    "急須でお茶をいれてもよいですか。",
    "ヴォルガ川の流れを見ながら、今日は日本のことを考えなかった。",
    "ＡＢＣとABC 123は、別の語として数えられるのだろうか？",
    "雨が降っても、寂しい町の図書館に行かなければならない",
    "",
]
ESCAPES = (
    "%m|%M|%y|%Y|%a|%A|%y0|%Y0|%a0|%A0|%i|%I-|%T-|%F |%P-|%P2/|%H|%H2|%BB|%B-|%BM|%c|%U(%m)|"
    r"%?B/a/b/|%?T(x)(y)|%?U/u/%m/|%5h|%-5h|%9m|%b|%t|%f|%ps|%pe|%pc|%%\n"
)


@pytest.fixture(scope="module")
def text():
    """A sample without runs that ChaSen cannot count, or spaces that it would collapse."""
    lines = []
    if RAW_TEXT.exists():
        lines = lzma.decompress(RAW_TEXT.read_bytes()).decode().split("\n")[::20]
    unfit = re.compile("[ァ-ーＡ-ｚA-Za-z]{43}|\t|  ")
    return "".join(f"{line}\n" for line in SENTENCES + lines if not unfit.search(line))


@pytest.fixture(scope="module", params=["ipadic", "naist-jdic-utf8"])
def rc(request, tmp_path_factory):
    folder = DICTIONARIES / request.param
    if not shutil.which("chasen") or not (folder / "chadic.da").exists():
        pytest.skip(f"chasen and {request.param} are not both installed")
    path = tmp_path_factory.mktemp("peer") / "chasenrc"
    statements = f"(GRAMMAR {folder}) (DADIC chadic) (UNKNOWN_POS (名詞 サ変接続))"
    path.write_text(f"{statements} {COSTS}", "utf-8")
    return path


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        pytest.param([], [], id="default"),
        *(pytest.param([f"-{flag}"], ["-O", f"chasen-{flag}"], id=flag) for flag in "ecdv"),
        pytest.param(["-F", ESCAPES], ["-F", ESCAPES], id="escapes"),
    ],
)
def test_the_output_is_the_same(kyusu, rc, text, theirs, ours):
    command = ["chasen", "-i", "w", "-r", rc, *theirs]
    peer = subprocess.run(command, input=text.encode(), capture_output=True, check=True, timeout=60)
    found = kyusu("analyze", "-d", rc, "--normalize", "none", *ours, stdin=text).stdout
    assert found.split("\n") == peer.stdout.decode().split("\n")
