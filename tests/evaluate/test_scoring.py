import math
import random
import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kyusu
from kyusu.corpus.reading import read_corpus
from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.evaluate import score
from kyusu.evaluate.significance import sign_test
from kyusu.lexicon.settings import Fields
from treebank import SHARED, TREEBANK, conllu


def corpus(*lines):
    """Each word is surface/POS/sub-POS."""
    rows = [[token.split("/") for token in line.split(" ")] for line in lines]
    sentences = [
        Sentence([Word(surface, tuple(tag)) for surface, *tag in row], "f", number)
        for number, row in enumerate(rows, 1)
    ]
    return Corpus(sentences, Fields(pos=[0, 1] if "/" in lines[0] else []))


GOLD = corpus("a/N/x b/V/x cd/N/y e/P/x", "a/V/x")
SYSTEM = corpus("a/N/x b/V/y c/N/y d/N/y e/N/x", "a/V/x")


def test_levels_and_tables():
    scores = score(GOLD, SYSTEM)
    assert scores.levels == {"segmentation": (4, 6, 5), "pos": (3, 6, 5), "all": (2, 6, 5)}
    assert scores.depths == list(scores.levels.values())
    pos = scores["pos"]
    assert (pos.precision, pos.recall, pos.f) == (50, 60, pytest.approx(600 / 11))
    assert scores.by_pos["V"] == {"pos": (2, 2, 2), "all": (1, 2, 2)}
    assert scores.confusions == [("V-x", "V-y", 1, ("b",)), ("P-x", "N-x", 1, ("e",))]
    assert scores.split_confusions == [("cd", "c | d", 1, ())]


def test_known_unknown_and_ambiguous_words():
    scores = score(GOLD, SYSTEM, corpus("a/N/x a/V/x b/V/x b/V/x"))
    assert (scores.known["segmentation"], scores.known["all"]) == ((3, 3), (2, 3))
    assert (scores.unknown["segmentation"], scores.unknown["all"]) == ((1, 2), (0, 2))
    assert scores.ambiguous["all"] == (2, 2)


def test_without_tags_only_segmentation_counts():
    assert score(GOLD, corpus("a b", "cd ea")).levels == {"segmentation": (3, 4, 5)}


@given(st.sets(st.integers(1, 11)), st.sets(st.integers(1, 11)))
def test_segmentation_counts_equal_spans(gold_cuts, system_cuts):
    spans = [
        list(zip([0, *sorted(cuts)], [*sorted(cuts), 12], strict=True))
        for cuts in (gold_cuts, system_cuts)
    ]
    gold, system = (corpus(" ".join("a" * (end - start) for start, end in s)) for s in spans)
    assert score(gold, system)["segmentation"].correct == len(set(spans[0]) & set(spans[1]))


def test_white_space_is_a_word_only_if_gold_says_so():
    spaced, plain = corpus("a \u3000 b"), corpus("a b")
    assert score(plain, spaced)["segmentation"] == (2, 2, 2)
    assert score(spaced, plain)["segmentation"] == (2, 2, 3)
    assert score(spaced, spaced)["segmentation"] == (3, 3, 3)


def test_composed_and_decomposed_text_are_the_same():
    assert score(corpus("ハ\u309aン を"), corpus("パン を"))["segmentation"].f == 100


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["ab", "cx", "e"], r"f:2: .* gold sentence 2 \(f:2\): 'xe' here, 'de' there"),
        (["ab"], "gold sentence 2 .* the end here"),
        (["ab", "cd", "e", "f"], "f:4: .* the end there"),
    ],
)
def test_the_first_sentence_that_differs_is_named(lines, message):
    with pytest.raises(kyusu.DataError, match=message):
        score(corpus("ab", "cd", "e"), corpus(*lines))


def score_files(folder, gold, system):
    (folder / "gold").write_text(gold, encoding="utf-8")
    (folder / "system").write_text(system, encoding="utf-8")
    return kyusu.evaluate(folder / "gold", system=folder / "system")


def test_trees(tmp_path):
    system = TREEBANK
    for old, new in ("4\taux", "1\taux"), ("4\tpunct", "1\tpunct"), ("4\tnsubj", "4\tobj"):
        system = system.replace(old, new)
    scores = score_files(tmp_path, TREEBANK, system.replace("nmod:poss", "nmod"))
    assert (scores["uas"], scores["las"]) == ((5, 7, 7), (4, 7, 7))
    assert scores.trees == {
        "dependency": (3, 4),
        "root": (2, 2),
        "complete": (1, 2),
        "leaf": (3, 4),
    }


def test_a_multiword_token_that_its_words_do_not_spell(tmp_path):
    rest = " _" * 8 + "\n"
    gold = conllu(rest.join(["1-2 du", "1 de", "2 le", "3 pain", ""]))
    assert score_files(tmp_path, gold, "du pain")["segmentation"] == (1, 2, 3)
    assert score_files(tmp_path, gold, gold)["segmentation"] == (3, 3, 3)


def test_a_flat_tag_is_compared_with_xpos(tmp_path):
    system = "Dogs/NNS do/VBP n't/RB bark/NN ./.\nNew/NNP York/NNP bark/NN\n"
    assert score_files(tmp_path, TREEBANK, system)["xpos"] == (5, 8, 7)


@pytest.mark.parametrize(("wins", "losses"), [(0, 0), (5, 0), (2, 8), (7, 7), (1100, 1000)])
def test_sign_test(wins, losses):
    n = wins + losses
    exact = 2 * sum(math.comb(n, k) for k in range(min(wins, losses) + 1)) / 2**n
    assert sign_test(wins, losses).p == pytest.approx(min(exact, 1))


def test_output_without_conjugation_gets_a_warning(tmp_path):
    gold = "見る みる 見る 動詞 2 * 0 母音動詞 1 基本形 2\n"
    with pytest.warns(kyusu.KyusuWarning, match="no conjugation"):
        scores = score_files(tmp_path, gold, "見る/動詞")
    assert (scores["pos"].f, scores["all"].f) == (100, 0)


def test_against():
    scores = kyusu.evaluate(GOLD, system=GOLD, against=SYSTEM)
    assert scores.sign_tests["all"] == (3, 0, pytest.approx(0.25))
    assert scores.against["all"].correct == 2


@pytest.mark.parametrize("first", ["import kyusu", "import kyusu.evaluate.folds"])
def test_the_function_and_the_package_share_a_name(first, tmp_path):
    (tmp_path / "c").write_text("a b")
    code = f"{first}\nfor _ in 'ab': print(kyusu.evaluate('c', system='c')['segmentation'].f)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).split() == [
        b"100.0",
        b"100.0",
    ]


@pytest.mark.skipif(not SHARED.exists(), reason="needs MeCab's test data")
def test_agrees_with_mecab_system_eval():
    folder = SHARED / "peer-tests" / "mecab" / "eval"
    scores = kyusu.evaluate(folder / "answer", system=folder / "system", encoding="euc-jp")
    rows = re.findall(r"\((\d+)/(\d+)\).*/(\d+)\)", (folder / "test.gld").read_text())
    assert scores.depths[:5] == [tuple(map(int, row)) for row in rows]


def spoil(sentence, rng):
    """Return CoNLL-U with some words joined, and some tags, lemmas, heads and relations wrong."""
    forms, firsts, numbers = [], [], {0: 0}
    for number, word in enumerate(sentence.words, 1):
        if forms and rng.random() < 0.05:
            forms[-1] += word.surface
        else:
            forms.append(word.surface)
            firsts.append(word)
        numbers[number] = len(forms)
    heads = [numbers[word.head] for word in firsts]
    if len(forms) < len(sentence.words) or rng.random() < 0.2:
        heads = list(range(len(forms)))
    lines = []
    for number, (form, word, head) in enumerate(zip(forms, firsts, heads, strict=True), 1):
        values = (*word.features, word.relation)
        upos, xpos, lemma, relation = (v if rng.random() < 0.9 else "dep" for v in values)
        lines.append(f"{number}\t{form}\t{lemma}\t{upos}\t{xpos}\t_\t{head}\t{relation}\t_\t_\n")
    return "".join(lines) + "\n"


@pytest.mark.skipif(not SHARED.exists(), reason="needs the public corpora")
def test_agrees_with_udeval(tmp_path):
    import lzma

    udeval = pytest.importorskip("udtools.udeval")
    path = SHARED / "corpora" / "en-ewt" / "dev.conllu.xz"
    rng = random.Random(1)
    system = "".join(spoil(sentence, rng) for sentence in read_corpus(path).sentences)
    scores = score_files(tmp_path, lzma.decompress(path.read_bytes()).decode(), system)
    theirs = udeval.evaluate(
        *(udeval.load_conllu_file(str(tmp_path / name)) for name in ("gold", "system"))
    )
    names = {"segmentation": "Words", "lemma": "Lemmas"}
    for level in ("segmentation", "upos", "xpos", "lemma", "uas", "las"):
        wanted = theirs[names.get(level, level.upper())]
        assert scores[level] == (wanted.correct, wanted.system_total, wanted.gold_total), level
