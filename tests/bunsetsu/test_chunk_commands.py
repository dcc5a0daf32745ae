import json
import re
from xml.etree import ElementTree

import pytest

import chunked_corpus
from kyusu import Analyzer, OptionError
from kyusu.model.file import write_model
from parsing import train as train_parser

SENTENCE = "猫は本を見た学生たちを追った。"
TREE = """\
  猫は-------D
    本を-D   |
      見た-D |
  学生たちを-D
      追った。
"""


@pytest.fixture(scope="module")
def word_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parser")
    write_model(folder / "model.kyusu", train_parser(folder))
    return folder / "model.kyusu"


@pytest.fixture(scope="module")
def gold(tmp_path_factory):
    path = tmp_path_factory.mktemp("gold") / "gold.knp"
    path.write_text(chunked_corpus.knp(chunked_corpus.sentences(20, seed=1)), "utf-8")
    return path


def test_cabocha_is_mecabs_output_with_a_line_for_each_chunk(kyusu, model):
    text = f"{SENTENCE}\n\n猫\n"
    output = kyusu("analyze", "-d", model, "-O", "cabocha", stdin=text).stdout
    assert re.sub(r"(?m)^\* .*\n", "", output) == kyusu("analyze", "-d", model, stdin=text).stdout
    assert re.findall(r"(?m)^\* (.*) \d+\.\d{6}$", output) == [
        "0 4D 0/1", "1 2D 0/1", "2 3D 0/1", "3 4D 0/2", "4 -1D 0/1", "0 -1D 0/0"
    ]  # fmt: skip


def test_the_tree_of_chunks(kyusu, model):
    output = kyusu("analyze", "-d", model, "-O", "tree", stdin=f"{SENTENCE}\n\n").stdout
    assert output == re.sub("(?m)^  ", "", TREE) + "EOS\nEOS\n"


def test_the_tree_of_words(kyusu, word_model):
    assert kyusu("analyze", "-d", word_model, "-O", "tree", stdin="the cat sleeps.").stdout == (
        "the     DET    <┐    det\n"
        "cat     NOUN   ─┘<┐  nsubj\n"
        "sleeps  VERB   ───┤  root\n"
        ".       PUNCT  <──┘  punct\n"
        "EOS\n"
    )


def test_json_has_the_chunks_that_python_has(kyusu, model):
    text = f' "{SENTENCE}'
    output = kyusu("analyze", "-d", model, "-O", "json", stdin=f"\n{text}\n").stdout
    empty, record = map(json.loads, output.splitlines())
    assert empty["chunks"] == []
    tokens, chunks = Analyzer(model)(text), Analyzer(model).chunks(text)
    assert record["chunks"] == [
        {
            "surface": chunk.surface,
            "start": chunk.start,
            "end": chunk.end,
            "tokens": [tokens.index(token) for token in chunk.tokens],
            "content": tokens.index(chunk.content),
            "function": tokens.index(chunk.function),
            "head": chunk.head,
            "score": pytest.approx(chunk.score, abs=2e-6),
        }
        for chunk in chunks
    ]


def test_conllu_has_a_tree_of_words(kyusu, model):
    output = kyusu("analyze", "-d", model, "-O", "conllu", stdin="猫は本犬を見た。").stdout
    rows = [line.split("\t") for line in output.splitlines() if "\t" in line]
    assert [f"{row[6]} {row[7]}" for row in rows] == [
        "6 dep", "1 case", "4 compound", "6 dep", "4 case", "0 root", "6 aux", "6 punct"
    ]  # fmt: skip


def test_each_of_the_best_paths_has_chunks(kyusu, model):
    output = kyusu("analyze", "-d", model, "-O", "cabocha", "-N3", stdin="猫はゾウを見た").stdout
    assert [path.count(" -1D ") for path in output.split("EOS\n")] == [1, 1, 1, 0]


@pytest.mark.parametrize("option", ["--no-parse", "-a"])
def test_without_the_parser_there_are_no_chunks(kyusu, model, option):
    record = json.loads(kyusu("analyze", "-d", model, "-O", "json", option, stdin=SENTENCE).stdout)
    assert "chunks" not in record
    assert all("head" not in token for token in record["tokens"])
    for name in "cabocha", "tree":
        assert option in kyusu("analyze", "-d", model, "-O", name, option, status=2).stderr


def test_a_model_without_chunks_says_how_to_get_them(kyusu, word_model, model, gold):
    assert "--parser" in kyusu("analyze", "-d", word_model, "-O", "cabocha", status=2).stderr
    assert "--parser" in kyusu("analyze", "-O", "tree", status=2).stderr
    assert "--parser" in kyusu("eval", gold, "-d", word_model, "--gold-chunks", status=2).stderr
    with pytest.raises(OptionError, match="KNP or CaboCha"):
        Analyzer(word_model).chunks("the cat")
    with pytest.raises(OptionError, match="no-parse"):
        Analyzer(model, parse=False).chunks("猫")


def test_annotate_writes_the_same(kyusu, model, tmp_path):
    (tmp_path / "a.txt").write_text(f"{SENTENCE}\n", "utf-8")
    kyusu("annotate", "a.txt", "-d", model, "-O", "cabocha", "-o", "out", cwd=tmp_path)
    expected = kyusu("analyze", "a.txt", "-d", model, "-O", "cabocha", cwd=tmp_path).stdout
    assert (tmp_path / "out" / "a.txt.cabocha").read_text("utf-8") == expected


def test_explain_draws_the_chunks(kyusu, model, tmp_path):
    output = kyusu("explain", "-d", model, SENTENCE, "--svg", tmp_path / "tree.svg").stdout
    assert output.endswith(TREE)
    texts = {element.text for element in ElementTree.parse(tmp_path / "tree.svg").iter()}
    assert texts >= {"猫は", "学生たちを", "学生 | たち | を"}


@pytest.mark.parametrize("format", ["cabocha", "json"])
def test_eval_scores_saved_output_as_it_scores_the_model(kyusu, model, gold, tmp_path, format):
    sentences = chunked_corpus.sentences(20, seed=1)
    text = "".join("".join(w for words, _ in s for w, _ in words) + "\n" for s in sentences)
    kyusu("analyze", "-d", model, "-O", format, "-o", tmp_path / "saved", stdin=text)
    saved, direct = (
        json.loads(kyusu("eval", gold, *source, "--json").stdout)["levels"]
        for source in (("--system", tmp_path / "saved"), ("-d", model))
    )
    assert (saved["bunsetsu"], saved["arcs"]) == (direct["bunsetsu"], direct["arcs"])


def test_eval_prints_and_reports_the_chunks(kyusu, model, gold, tmp_path):
    report = tmp_path / "report.html"
    output = kyusu("eval", gold, "-d", model, "--against", gold, "--report", report).stdout
    assert re.search(r"\n  bunsetsu +100.00 +100.00 +100.00 .*\n  arcs +100.00", output)
    assert "arcs" in report.read_text("utf-8")
    assert "bunsetsu" not in kyusu("eval", gold, "-d", model, "--no-parse").stdout


def test_cross_validation_scores_the_chunks(kyusu, gold):
    options = "--folds", 2, "--parser", "--recipe", "generic", "--json"
    assert "arcs" in json.loads(kyusu("eval", gold, *options).stdout)["spread"]
