import json
import re

import pytest

from kyusu import Analyzer
from kyusu.classify._atoms import ATOM_NAMES
from kyusu.corpus.reading import read_corpus
from kyusu.errors import DataError, OptionError
from kyusu.model.file import ModelFile
from kyusu.pipeline.engine import Engine, EngineOptions
from kyusu.training import trainer
from kyusu.training.parsing import tagging_folds
from kyusu.training.recipe import load_recipe
from parsing import NON_PROJECTIVE, train, treebank_text
from treebank import conllu

SVM = {"method": "svm"}
PAPER = {
    "explore": 0,
    "moves__method": "svm-pairwise",
    "moves__wait": False,
    "moves__group_by": "tag[L]",
    "moves__node_features": ["tag", "word"],
    "moves__child_features": ["tag", "word"],
    "moves__features": [],
    "moves__plain_features": [],
}


def arcs(sections, text):
    analyzer = Analyzer._from_engine(Engine(ModelFile.from_sections(sections), EngineOptions()))
    return [(token.head, token.relation) for token in analyzer(text)]


@pytest.mark.parametrize("settings", [{}, SVM, PAPER, PAPER | {"moves__degree": 1}])
def test_a_new_sentence_gets_its_tree(tmp_path, settings):
    assert arcs(train(tmp_path, **settings), "my cat sees a cat of Rome .") == [
        (2, "nmod:poss"),
        (3, "nsubj"),
        (0, "root"),
        (5, "det"),
        (3, "obj"),
        (7, "case"),
        (5, "nmod"),
        (3, "punct"),
    ]


@pytest.mark.parametrize("settings", [{}, SVM])
def test_the_same_corpus_gives_the_same_bytes(tmp_path, settings):
    first, second = (ModelFile.from_sections(train(tmp_path, **settings)).data for _ in range(2))
    assert first == second


def test_lifted_trees_are_counted_and_learned(tmp_path):
    with pytest.warns(match="2 of 38 trees are not projective.* 2 of their arcs"):
        sections = train(tmp_path, treebank_text(NON_PROJECTIVE, NON_PROJECTIVE), **SVM)
    report = json.loads(sections["provenance"])["training"]
    assert (report["lifted_trees"], report["lifted_arcs"]) == (2, 2)
    assert arcs(sections, "the owl came from Rome")[-1] == (3, "nmod")


def test_a_fold_is_tagged_by_a_model_that_has_not_seen_it(tmp_path):
    (tmp_path / "a.conllu").write_text(treebank_text(NON_PROJECTIVE))
    material = trainer.prepare(read_corpus(tmp_path / "a.conllu"), load_recipe("generic"), None)
    folds = tagging_folds(material, trainer.train_tagging)
    assert sorted(index for fold in folds for index in fold.sentences) == list(range(37))
    assert all(("owl" in fold.engine) != (36 in fold.sentences) for fold in folds)


@pytest.mark.parametrize(
    "text",
    [
        "1 Hi _ INTJ UH _ 0 root _ _\n\n",
        "1 Hi _ INTJ UH _ 0 ROOT _ _\n2 you _ PRON PRP _ 1 _ _ _\n3 ! _ PUNCT . _ 1 root _ _\n\n",
    ],
)
def test_without_relations_every_arc_is_dep(tmp_path, text):
    found = arcs(train(tmp_path, conllu(text)), "Hi you Hi")
    assert {relation for head, relation in found if head} == {"dep"}


def test_a_corpus_without_trees_is_refused(tmp_path):
    with pytest.raises(DataError, match=r"train.conllu:1: .*a parser needs CoNLL-U with trees"):
        train(tmp_path, conllu("1 Hi _ INTJ UH _ _ _ _ _\n\n"))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("moves__features", ["tag[0]"], "parser.moves: cannot read 'tag[0]'"),
        ("moves__features", ["tag[L.up]"], "parser.moves: cannot read 'tag[L.up]'"),
        ("moves__features", ["tag[C]"], "parser.moves: cannot read 'tag[C]'"),
        ("moves__child_features", [3], "parser.moves: cannot read '3["),
        ("moves__group_by", "tag", "parser.moves: cannot read 'tag'"),
        ("relations__plain_features", ["colour[L]"], "parser.relations: cannot read 'colour[L]'"),
        ("moves__degree", 3, "parser.moves.degree must be from 1 to 2"),
    ],
)
def test_a_faulty_setting_is_named(tmp_path, key, value, message):
    with pytest.raises(OptionError, match=re.escape(message)):
        train(tmp_path, **{key: value})


def test_too_many_pairs_in_a_state_that_training_meets_are_an_error(tmp_path, monkeypatch):
    # The estimate from the corpus's trees knows nothing of the states that errors lead to.
    monkeypatch.setattr("kyusu.training.parsing.most_children", lambda *_: 0)
    features = [f"{atom}[L-{n}]" for atom in ATOM_NAMES[:12] for n in range(1, 9)]
    with pytest.raises(OptionError, match=r"pairs at most 96 features.* children in view"):
        train(tmp_path, moves__features=features, moves__child_features=["tag"])
