import json
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from kyusu import Analyzer
from kyusu.model.file import write_model
from parsing import is_tree, train, treebank_text
from treebank import TREEBANK, conllu

SENTENCE = "the cat sleeps."
ARCS = [(2, "det"), (3, "nsubj"), (0, "root"), (3, "punct")]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parser")
    write_model(folder / "model.kyusu", train(folder))
    return folder / "model.kyusu"


def rows_of(output):
    return [line.split("\t") for line in output.splitlines() if line.partition("\t")[0].isdigit()]


def test_python_tokens_have_heads(model):
    analyzer = Analyzer(model)
    assert [(token.head, token.relation) for token in analyzer(SENTENCE)] == ARCS
    assert analyzer("") == []
    assert {token.head for token in Analyzer(model, parse=False)(SENTENCE)} == {None}


@pytest.mark.parametrize(("kind", "text"), [("text", SENTENCE), ("tokens", "the cat sleeps .")])
def test_conllu_and_json_have_the_tree(kyusu, model, kind, text):
    command = "analyze", "-d", model, "--input", kind, "-O"
    rows = rows_of(kyusu(*command, "conllu", stdin=text).stdout)
    assert [(int(row[6]), row[7]) for row in rows] == ARCS
    tokens = json.loads(kyusu(*command, "json", stdin=text).stdout)["tokens"]
    assert [(token["head"], token["relation"]) for token in tokens] == ARCS


def test_no_parse_leaves_the_heads_out(kyusu, model):
    output = kyusu("analyze", "-d", model, "-O", "conllu", "--no-parse", stdin=SENTENCE).stdout
    assert {row[6] for row in rows_of(output)} == {"_"}


def test_each_of_the_best_paths_has_a_tree(kyusu, model):
    output = kyusu("analyze", "-d", model, "-O", "conllu", "-N3", stdin="a dogcat sees").stdout
    paths = output.split("\n\n")[:-1]
    assert len(paths) == 3
    assert all(is_tree([int(row[6]) for row in rows_of(path)]) for path in paths)


def test_a_treebank_keeps_its_comments_multiwords_and_tags(kyusu, model):
    output = kyusu(
        "analyze", "-d", model, "--input", "conllu", "--keep-tags", stdin=TREEBANK
    ).stdout
    assert "# text = Dogs don't bark.\n" in output
    assert "\n2-3\tdon't\t" in output
    assert [row[3:5] for row in rows_of(output)] == [row[3:5] for row in rows_of(TREEBANK)]
    assert all(is_tree([int(row[6]) for row in rows_of(s)]) for s in output.split("\n\n")[:-1])


def test_kept_tags_decide_the_tree_of_unknown_words(kyusu, model):
    words = ("xx", "DET DT"), ("xx", "NOUN NN"), ("xx", "VERB VBZ"), ("xx", "PUNCT .")
    given = "".join(f"{i} {form} _ {tags} _ _ _ _ _\n" for i, (form, tags) in enumerate(words, 1))
    output = kyusu("analyze", "-d", model, "--input", "conllu", "--keep-tags", stdin=conllu(given))
    assert [(int(row[6]), row[7]) for row in rows_of(output.stdout)] == ARCS


@pytest.mark.parametrize(
    ("kind", "text"),
    [("text", "the cat sleeps. a dog sees\n雨だ。帰ろう。\na\u3000b\n\n#\n"), ("conllu", TREEBANK)],
)
def test_the_validator_accepts_the_trees(kyusu, model, kind, text):
    program = shutil.which("udvalidate", path=Path(sys.executable).parent)
    if program is None:
        pytest.skip("needs udtools")
    output = kyusu("analyze", "-d", model, "--input", kind, "-O", "conllu", stdin=text).stdout
    command = [program, "--lang", "en", "--level", "2"]
    result = subprocess.run(command, input=output.encode(), capture_output=True)
    assert result.returncode == 0, result.stderr.decode()


def test_eval_scores_the_trees(kyusu, model, tmp_path):
    gold = tmp_path / "gold.conllu"
    gold.write_text(treebank_text().replace("\tobj\t", "\tiobj\t"))
    scores = json.loads(kyusu("eval", gold, "-d", model, "--gold-tokens", "--json").stdout)
    assert scores["levels"]["uas"]["f"] == 100
    assert scores["levels"]["las"]["f"] == pytest.approx(100 * 16 / 18, abs=0.01)


def test_explain_draws_the_tree(kyusu, model, tmp_path):
    output = kyusu("explain", "-d", model, SENTENCE, "--svg", tmp_path / "tree.svg").stdout
    assert "  sleeps  root  " in output
    assert "  │  └─ the  det  " in output
    texts = {element.text for element in ElementTree.parse(tmp_path / "tree.svg").iter()}
    assert texts >= {relation for _, relation in ARCS}
