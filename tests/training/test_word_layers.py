"""Multiword tokens, words with spaces, FEATS and lemmas, from training to each kind of output."""

import io
import json
import pickle
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest

import romance
from kyusu import Analyzer, DataError, KyusuWarning, evaluate, read_corpus, train
from kyusu.model.file import ModelFile
from kyusu.training.material import engine_of
from kyusu.training.parsing import tagging_folds
from kyusu.training.recipe import load_recipe
from kyusu.training.trainer import prepare, train_tagging

pytestmark = pytest.mark.filterwarnings("ignore:.*the corpus has no XPOS")

# None of its nouns, verbs and numbers is in the treebank.
TEXT = "le zibuko du zarepo zafutándolo."


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layers")
    (folder / "train.conllu").write_text(romance.treebank(), "utf-8")
    (folder / "test.conllu").write_text(romance.treebank("z", 60), "utf-8")
    train(folder / "train.conllu", folder / "model.kyusu", parser=True)
    return folder


@pytest.fixture(scope="module")
def analyzer(folder):
    return Analyzer(folder / "model.kyusu")


@pytest.fixture(scope="module")
def analyze(kyusu, folder):
    def run(text, *options):
        return kyusu("analyze", "-d", folder / "model.kyusu", *options, stdin=text).stdout

    return run


def rows_of(conllu):
    return [line.split("\t") for line in conllu.split("\n") if line[:1].isdigit()]


def test_every_layer_carries_over_to_new_words(folder, analyzer):
    scores = evaluate(folder / "test.conllu", analyzer)
    assert scores.unknown["segmentation"].total > 150
    for level in "tokens", "words", "upos", "feats", "lemma":
        assert scores[level].f > 98, level


def test_conllu_has_a_line_for_each_multiword_token(analyze):
    assert [" ".join([*row[:3], row[5], row[9]]) for row in rows_of(analyze(TEXT, "-Oconllu"))] == [
        "1 le le _ _",
        "2 zibuko zibuko Case=Nom|Number=Sing _",
        "3-4 du _ _ _",
        "3 de de _ _",
        "4 le le _ _",
        "5 zarepo zarepo Case=Gen|Number=Sing _",
        "6-7 zafutándolo _ _ SpaceAfter=No",
        "6 zafutando zafutar VerbForm=Ger _",
        "7 lo él _ _",
        "8 . . _ _",
    ]


def test_context_decides_whether_a_token_is_several_words(analyzer):
    words = analyzer.words("les zibukos des zarepos zafutando des zokitos.")
    assert words[2:7] == ["de", "les", "zarepos", "zafutando", "des"]


@pytest.mark.parametrize(("token", "words"), [("Du", ["De", "le"]), ("DU", ["DE", "LE"])])
def test_the_words_take_their_tokens_case(analyzer, token, words):
    assert analyzer.words(f"le zibuko {token} zarepo")[2:4] == words


def test_python_has_surfaces_forms_and_offsets(analyzer):
    tokens = pickle.loads(pickle.dumps(analyzer(TEXT)))
    assert all(TEXT[token.start : token.end] == token.surface for token in tokens)
    assert [(t.surface, t.form, t.multiword) for t in tokens[2:7]] == [
        ("du", "de", ("du", 10, 12)),
        ("du", "le", ("du", 10, 12)),
        ("zarepo", "zarepo", None),
        ("zafutándo", "zafutando", ("zafutándolo", 20, 31)),
        ("lo", "lo", ("zafutándolo", 20, 31)),
    ]


def test_other_formats_print_the_words(analyze):
    assert analyze(TEXT, "-Owakati") == "le zibuko de le zarepo zafutando lo . \n"
    assert "zafutando\tVERB,*,zafutar\n" in analyze(TEXT)
    assert json.loads(analyze(TEXT, "-Ojson"))["spans"][:2] == [
        {"kind": "multiword", "first": 2, "end": 4},
        {"kind": "multiword", "first": 5, "end": 7},
    ]


def test_json_and_conllu_score_as_the_model_does(folder, analyzer, analyze, tmp_path):
    gold = read_corpus(folder / "test.conllu")
    text = "".join(f"{sentence.text}\n" for sentence in gold.sentences)
    for name in "json", "conllu":
        (tmp_path / name).write_text(analyze(text, "-O", name), "utf-8")
        assert evaluate(gold, system=tmp_path / name).levels == evaluate(gold, analyzer).levels


def test_given_words_are_neither_split_nor_joined(analyzer, analyze):
    words = ["le", "zibuko", "du", "zafutando", "12", "345"]
    assert [token.form for token in analyzer.tag(words)] == words
    assert analyze(" ".join(words), "--input", "tokens", "-Owakati").split() == words


def test_conllu_input_gets_feats_and_lemmas_and_keeps_its_tokens(analyze):
    gold = rows_of(romance.treebank("z", 1))
    bare = "".join("\t".join([*row[:2], *"________"]) + "\n" for row in gold) + "\n"
    found = rows_of(analyze(bare, "--input", "conllu"))
    assert [row[:6] for row in found] == [row[:6] for row in gold]


def test_kept_tags_include_feats(analyze):
    given = "1\tzibukos\t_\tNOUN\t_\tFoo=Bar\t_\t_\t_\t_\n\n"
    [row] = rows_of(analyze(given, "--input", "conllu", "--keep-tags"))
    assert row[2:6] == ["zibuko", "NOUN", "_", "Foo=Bar"]


@pytest.mark.parametrize("word", ["*", '"', ",", '",*"', "z" * 300, "😀", "ze\u0301"])
def test_any_word_has_a_lemma(analyzer, word):
    [token] = analyzer.tag([word])
    assert (token.lemma, len(token.features)) == (word, 3)


def test_a_user_word_stays_whole(folder):
    analyzer = Analyzer(folder / "model.kyusu", ["zafutándolo"])
    assert analyzer.words(TEXT)[-4:] == ["le", "zarepo", "zafutándolo", "."]


def test_the_validator_accepts_the_output_at_level_2(analyze):
    program = shutil.which("udvalidate", path=Path(sys.executable).parent)
    program = program or shutil.which("udvalidate")
    if program is None:
        pytest.skip("needs udtools")
    awkward = ["\u3000du\u3000du\u00a0DES", "zafuta\u0301ndolo 12 345n't", "dudu n't du.", "du"]
    output = analyze("\n".join([TEXT, *awkward]), "-Oconllu")
    command = [program, "--lang", "fr", "--level", "2"]
    result = subprocess.run(command, input=output.encode(), capture_output=True)
    assert result.returncode == 0, result.stderr.decode()


def test_split_sentences_scores_as_udeval_does(folder, analyzer, analyze):
    udeval = pytest.importorskip("udtools.udeval")
    gold = read_corpus(folder / "test.conllu")
    texts = [sentence.text for sentence in gold.sentences]
    lines = [" ".join(texts[start : start + 10]) for start in range(0, len(texts), 10)]
    sides = romance.treebank("z", 60), analyze("\n".join(lines), "--split-sentences", "-Oconllu")
    theirs = udeval.evaluate(*(udeval.load_conllu(io.StringIO(side), "f", {}) for side in sides))
    scores = evaluate(gold, analyzer, split_sentences=True)
    for name in "Sentences", "Tokens", "Words", "AllTags", "LAS":
        wanted = theirs[name]
        assert scores[name] == (wanted.correct, wanted.system_total, wanted.gold_total)


def test_a_large_xpos_set_is_chosen_with_the_feats(tmp_path):
    def xpos(word):
        return f"{word[2]},{zlib.crc32(word[1].encode()) % 200}"

    (tmp_path / "train.conllu").write_text(romance.treebank(xpos=xpos), "utf-8")
    analyzer = train(tmp_path / "train.conllu")
    assert analyzer("le")[0].pos == ("DET",)
    assert analyzer("le")[0].features[1] == xpos(["le", "le", "DET"])
    assert evaluate(tmp_path / "train.conllu", analyzer)["xpos"].f > 95


def test_a_missing_layer_is_named_and_left_out(tmp_path):
    rows = [f"{n}\t{form}\t_\tX\t_\t_\t_\t_\t_\t_\n" for n, form in enumerate("abc", 1)]
    (tmp_path / "train.conllu").write_text("".join(rows), "utf-8")
    with pytest.warns(KyusuWarning, match="no multiword tokens, no lemmas, no XPOS, no FEATS"):
        analyzer = train(tmp_path / "train.conllu")
    assert [(token.lemma, token.feats) for token in analyzer("a z")] == [(None, None)] * 2


def test_only_conllu_gets_the_settings_for_treebanks(folder):
    corpus = read_corpus(folder / "test.conllu")
    assert load_recipe("generic", {}, corpus)["tagger"]["method"] == "softmax"
    corpus.format = "tagged"
    assert load_recipe("generic", {}, corpus) == load_recipe("generic")
    assert load_recipe("generic")["tagger"]["method"] == "lattice"


def test_the_same_corpus_gives_the_same_bytes(kyusu, folder):
    kyusu("train", "train.conllu", "--parser", "-o", "again.kyusu", cwd=folder)
    assert (folder / "again.kyusu").read_bytes() == (folder / "model.kyusu").read_bytes()


@pytest.mark.parametrize("kind", ["starts", "items"])
@pytest.mark.parametrize(
    "name", ["multiwords.lists", "multiwords.edits", "feats.lists", "feats.parts", "lemmas.lists"]
)
def test_a_number_out_of_range_is_refused(folder, name, kind):
    file = ModelFile.open(folder / "model.kyusu")
    sections = {section: file.section(section) for section in file._entries}
    numbers = np.array(file.array(f"{name}.{kind}", "I"))
    numbers[0] = 1 << 30
    with pytest.raises(DataError, match=name):
        engine_of(sections | {f"{name}.{kind}": numbers}).new_worker()


@pytest.mark.parametrize("estimator", ["counts", "crf"])
def test_the_parser_learns_from_the_layers_of_models_that_lack_its_sentences(folder, estimator):
    corpus = read_corpus(folder / "test.conllu")
    settings = {"markov.estimator": estimator, "crf.folds": 2, "parser.folds": 2}
    material = prepare(corpus, load_recipe("generic", settings, corpus), None)
    train_tagging(material)
    for fold in tagging_folds(material, train_tagging):
        analyzer = Analyzer._from_engine(fold.engine)
        tokens = [t for index in fold.sentences for t in analyzer(corpus.sentences[index].text)]
        nouns = [token for token in tokens if token.pos == ("NOUN",)]
        assert sum(token.unknown for token in nouns) > len(nouns) / 2 > 10
        assert all(token.feats and token.lemma for token in nouns)
