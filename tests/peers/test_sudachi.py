"""The same answers as SudachiPy."""

import subprocess
import sys
from pathlib import Path

import pytest

from kyusu import Analyzer
from support import JAPANESE, OTHER_SCRIPTS

sudachipy = pytest.importorskip("sudachipy")
pytest.importorskip("sudachidict_small")

LINES = [
    *JAPANESE,
    *OTHER_SCRIPTS,
    "関西国際空港の附属ｱﾌﾟﾘでバズった",
    "令和六年の売上は1,234.50万円、前年比三兆2千億円増で、12,34や1.2.3ではない。",
    "漢字（かんじ）と難解(むずかしいよ)な語をすごーーーい速さで〜〜読む……㍿と㌔と½も",
    "ザヴォリスマホケースのーアプリガス、ァイスクリーム",
    "楽しみ😊❤️です👍🏻ね👨‍👩‍👧　ＡＢＣのⅢとΣοφίαとЖук",
    "",
]


@pytest.fixture(scope="module")
def dictionary():
    return sudachipy.Dictionary(dict="small")


@pytest.mark.parametrize("unit", "ABC")
def test_same_words(dictionary, unit):
    ours, theirs = Analyzer("sudachidict-small", unit=unit), dictionary.tokenizer(mode=unit)
    for line in LINES:
        assert [
            (t.surface, t.start, t.features[:6], t.lemma, t.normalized, t.reading)
            for t in ours(line)
        ] == [
            (m.surface(), m.begin(), m.part_of_speech(), m.dictionary_form(), *forms)
            for m in theirs.tokenize(line)
            for forms in [(m.normalized_form(), m.reading_form())]
        ]


def test_same_bytes_as_the_command(kyusu):
    text = "".join(f"{line}\n" for line in LINES)
    program = "from sudachipy.command_line import main; main()"
    theirs = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", program, "-s", "small"], input=text.encode()
    )
    assert kyusu("analyze", "-d", "sudachidict-small", stdin=text).stdout == theirs.decode()


def test_same_rewriting_rules():
    path = Path(sudachipy.__file__).parent / "resources" / "rewrite.def"
    rows = [line.split() for line in path.read_text("utf-8").splitlines() if line[:1] not in "#"]
    ours = Analyzer("sudachidict-small")._engine.settings.rewriting["replacements"]
    assert {key: ours[key] for key in ours if len(key) == 2} == dict(r for r in rows if r[1:])
    assert all(ours.get(row[0], row[0]) == row[0].lower() for row in rows if len(row) == 1)
