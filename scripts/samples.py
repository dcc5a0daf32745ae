"""Tiny inputs of every kind and the models made from them, for the fuzzer and the tests."""

import itertools
import runpy
import shutil
from pathlib import Path
from typing import Any

import small_sudachi
from kyusu.corpus.reading import read_corpus
from kyusu.lexicon.build import build_sections
from kyusu.lexicon.compact import compact
from kyusu.lexicon.sources import find_source, read_source
from kyusu.model.file import ModelFile, Sections
from kyusu.training.lexicons import read_lexicon
from kyusu.training.recipe import load_recipe
from kyusu.training.trainer import train_sections

TESTS = Path(__file__).resolve().parents[1] / "tests"
TEXT = """\
星空の珈琲へ行く
太郎と森を見る 花猫が庭を見開く
黒い犬がはしを渡った。
小さいカピバラがはしで Pizza 12 枚を食べる。

"""
RECIPE = """\
format = 1
extends = "generic"
fold_width = true
folds = 2

[markov]
frequent = 12
lexicalize = [{ pos = "ADP" }]
preceding = [{ pos = "VERB", depth = 1 }]
trigrams = [[{ pos = "NOUN" }, { pos = "ADP" }]]

[unknown]
method = "rules"

[characters]
weight = 0.0
learning = { bits = 8 }

[reviser.learning]
bits = 8
cost = 1.0

[tagger.learning]
bits = 8
cost = 1.0

[parser]
folds = 2
explore = 1
moves.learning = { bits = 8, cost = 1.0 }
screen.learning = { bits = 8, cost = 1.0 }
relations.learning = { bits = 8, cost = 1.0 }

[categories]
DIGIT = { invoke = true, group = true, chars = ["0030-0039"] }
"""
_TAGGERS = ("most-frequent", "decision-list", "maxent", "svm-pairwise", "svm-ovr")
_CORPORA = {"word-layers": "layered.conllu", "bunsetsu": "chunked.cabocha"}
TRAINED: dict[str, dict[str, Any]] = {
    "grouped": {},
    "poc": {"unknown.method": "poc", "characters.weight": 1.0},
    "word-list": {
        "unknown.method": "poc",
        "characters.features": ["char[0]", "starts[0] ends[-1]"],
    },
    "crf": {"markov.estimator": "crf", "crf.folds": 2},
    "interpolated": {"markov.method": "interpolated", "unknown.method": "poc"},
    "maximum-matching": {"markov.segmenter": "maximum-matching"},
    "character-tagging": {"markov.segmenter": "character-tagging"},
    **{f"reviser-{kernel}": {"reviser.kernel": kernel} for kernel in ("linear", "poly2")},
    **{f"tagger-{method}": {"tagger.method": method} for method in _TAGGERS},
    "tagger-factored": {"tagger.method": "svm-ovr", "tagger.factored": True},
    "parser": {"parser.enabled": True},
    "parser-pairwise": {
        "parser.enabled": True,
        "parser.moves.method": "svm-pairwise",
        "parser.moves.group_by": "tag[L]",
        "parser.screen.margin": 0.0,
    },
    "parser-beam": {
        "parser.enabled": True,
        "parser.method": "beam",
        "parser.beam.clusters": False,
        "parser.beam.learning.bits": 8,
    },
    "sentences": {"sentences.learning.bits": 8},
    "bunsetsu": {
        "parser.enabled": True,
        "bunsetsu.starts.learning.bits": 8,
        "bunsetsu.heads.learning.bits": 8,
    },
    "every-stage": {
        "unknown.method": "poc",
        "characters.weight": 1.0,
        "reviser.kernel": "linear",
        "tagger.method": "maxent",
        "parser.enabled": True,
    },
    "word-layers": {
        "parser.enabled": True,
        **{f"{name}.learning.bits": 8 for name in ("spaced", "multiwords", "feats", "lemmas")},
    },
}


def treebank() -> str:
    """Sentences of one pattern. はし has two tags, and some words occur once."""
    subjects = ["猫", "犬", "鳥", "太郎", "猫", "犬"]
    rare = ["ラクダ", "パンダ", "キリン", "狐", "狸", "兎", "馬", "Tom", "Ann", "象"]
    endings = [
        ("はし", "PROPN", "を", "渡っ", "渡る"),
        ("はし", "NOUN", "で", "食べ", "食べる"),
        ("花", "NOUN", "を", "見", "見る"),
    ]
    blocks = []
    turns = zip(subjects * 3 + rare, itertools.cycle(["黒い", "小さい"]), itertools.cycle(endings))
    for subject, adjective, (noun, tag, case, verb, lemma) in turns:
        words = [
            (adjective, adjective, "ADJ", "形容詞", 2, "amod"),
            (subject, subject, "NOUN", "名詞", 6, "nsubj"),
            ("が", "が", "ADP", "助詞", 2, "case"),
            (noun, noun, tag, "名詞", 6, "obj" if case == "を" else "obl"),
            (case, case, "ADP", "助詞", 4, "case"),
            (verb, lemma, "VERB", "動詞", 0, "root"),
            ("た", "た", "AUX", "助動詞", 6, "aux"),
            ("。", "。", "PUNCT", "記号", 6, "punct"),
        ]
        for number, (*tags, head, relation) in enumerate(words, 1):
            row = [number, *tags, "_", head, relation, "_", "SpaceAfter=No"]
            blocks.append("\t".join(map(str, row)))
        blocks.append("")
    return "\n".join([*blocks, ""])


def layered_treebank() -> str:
    """`treebank` with multiword tokens, FEATS and words with spaces. へ stands for に and は."""
    blocks = []
    for number, block in enumerate(treebank().strip().split("\n\n")):
        rows = [line.split("\t") for line in block.split("\n")]
        rows[5][5], rows[6][5] = "VerbForm=Fin", "Tense=Past"
        rows[1][5] = "Case=Nom|Number=Plur" if number % 4 else "Case=Nom"
        rows.insert(5, ["6-7", rows[5][1] + rows[6][1], *"_______", "SpaceAfter=No"])
        if number % 2:
            rows[3][1:3] = [f"Pizza {number}"] * 2
        elif number % 4:
            rows[3][1:5], rows[4][1:3] = ["に", "に", "ADP", "助詞"], ["は", "は"]
            rows.insert(3, ["4-5", "へ", *"_______", "SpaceAfter=No"])
        blocks += [*map("\t".join, rows), ""]
    return "\n".join([*blocks, ""])


def write_sources(folder: Path) -> None:
    """Write a folder for each kind of dictionary, `recipe.toml` and the corpora."""
    runpy.run_path(str(TESTS / "small_mecab.py"))["write_sources"](folder / "mecab")
    shutil.copytree(TESTS / "lexicon" / "chasen" / "tiny", folder / "chasen")
    (folder / "chasen" / "chasenrc").write_text(
        "(DEF_CONN_COST 10000) (POS_COST ((*) 1) ((UNKNOWN) 30000)) (UNKNOWN_POS (名詞 サ変接続))\n"
        "(COMPOSIT_POS ((名詞 数))) (SPACE_POS (記号 空白)) (CONN_WEIGHT 1) (MORPH_WEIGHT 1)\n"
        '(ANNOTATION (("<" ">") (記号 空白)) (("(" ")") "[%m]") (("「")))\n',
        "utf-8",
    )
    (folder / "sudachi").mkdir()
    (folder / "sudachi" / "system.dic").write_bytes(small_sudachi.new_file())
    (folder / "words.txt").write_text("ラクダ\nパンダ\n星空\n", "utf-8")
    (folder / "recipe.toml").write_text(RECIPE, "utf-8")
    (folder / "treebank.conllu").write_text(treebank(), "utf-8")
    (folder / "layered.conllu").write_text(layered_treebank(), "utf-8")
    chunked = runpy.run_path(str(TESTS / "chunked_corpus.py"))
    (folder / "chunked.cabocha").write_text(chunked["cabocha"](chunked["sentences"](30)), "utf-8")


def make_models(folder: Path) -> dict[str, Sections]:
    """Make a model of each kind from the files of `write_sources`."""
    models = {
        name: build_sections(read_source(find_source(folder / name)))
        for name in ("mecab", "chasen", "sudachi")
    }
    models["compact"] = compact(ModelFile.from_sections(models["mecab"]))
    for name, settings in TRAINED.items():
        is_layered = name == "word-layers"
        corpus = read_corpus(folder / _CORPORA.get(name, "treebank.conllu"))
        if name == "sentences":
            corpus.sentences *= 4  # Fewer would be too few to learn from.
        recipe = load_recipe(folder / "recipe.toml", settings, corpus if is_layered else None)
        lexicon = read_lexicon(folder / "words.txt") if name == "word-list" else None
        models[name] = train_sections(corpus, recipe, lexicon)
    return models
