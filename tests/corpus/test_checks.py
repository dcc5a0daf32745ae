import pytest

from kyusu import DataError
from kyusu.corpus.checks import check_for_training
from kyusu.corpus.reading import read_corpus
from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.lexicon.settings import Fields
from treebank import SHARED


def tree(*heads):
    return Corpus([Sentence([Word("w", ("X",), head=head) for head in heads], "f", 7)], Fields())


@pytest.mark.parametrize(
    ("heads", "cause"),
    [((0, 3, 2), "cycle through word 2"), ((0, 2), "cycle"), ((0, 5), "word 2 .* has head 5")],
)
def test_broken_heads_are_always_faults(heads, cause):
    with pytest.raises(DataError, match=f"f:7: .*{cause}"):
        check_for_training(tree(*heads))


@pytest.mark.parametrize(
    ("heads", "cause"), [((0, 0), "2 roots"), ((None,), "no heads"), ((0, None), "word 2")]
)
def test_only_a_parser_needs_whole_trees(heads, cause):
    check_for_training(tree(*heads))
    with pytest.raises(DataError, match=f"f:7: .*{cause}"):
        check_for_training(tree(*heads), trees=True)


def test_a_different_tag_on_every_word():
    sentences = [Sentence([Word("w", (f"T{n}",))], "f", n) for n in range(1, 200)]
    with pytest.raises(DataError, match=r"f:1: 199 of 199 words .* 'T1'"):
        check_for_training(Corpus(sentences, Fields()))


@pytest.mark.skipif(not SHARED.exists(), reason="needs the public corpora")
@pytest.mark.parametrize(
    ("name", "n_sentences"), [("ja-kwdlc/dev.knp.xz", 1585), ("th-tud/dev.conllu.xz", 362)]
)
def test_public_corpora_pass(name, n_sentences):
    corpus = read_corpus(SHARED / "corpora" / name)
    check_for_training(corpus, trees=corpus.format == "conllu")
    assert len(corpus.sentences) == n_sentences
