"""What a trained model makes of signs and numbers that its corpus lacks."""

import pytest

from kyusu import train
from kyusu.corpus.types import STAR, Corpus, Sentence, Word
from kyusu.lexicon.settings import Fields

NAMES = ["カピバラ", "ラクダ", "パンダ", "キリン", "海豹", "麒麟児", "すなねこ", "うみうし"]


def model_of(*lines, output=None, **options):
    def word(text):
        tag = {"。": "STOP", "だ": "COPULA"}.get(text, "NOUN" if text[0].isalnum() else "SIGN")
        return Word(text, (tag, STAR if text == "*" else text))

    lines = [
        *lines * 3,
        *(f"{name} だ {sign} 。" for name, sign in zip(NAMES, "★♪☆○●◎*※", strict=True)),
    ]
    corpus = Corpus(
        [Sentence(list(map(word, line.split()))) for line in lines], Fields([0], lemma=1)
    )
    settings = {"fold_width": True, "characters.learning.bits": 12}
    return train(corpus, output, recipe="generic", settings=settings, **options)


@pytest.mark.parametrize("picture", ["🍣", "👍🏽", "👩\u200d🚀", "❤\ufe0f"])
@pytest.mark.parametrize("tagger", ["lattice", "maxent"])
def test_a_picture_is_a_sign_of_its_own(picture, tagger):
    tokens = model_of("寿司 だ 。", tagger=tagger)(f"寿司{picture}｡")
    tagged = [(token.surface, *token.pos) for token in tokens]
    assert tagged == [("寿司", "NOUN"), (picture, "SIGN"), ("｡", "STOP")]


def test_no_new_word_joins_kana_to_a_sign():
    assert model_of("寿司 だ 。").words("ぬ😊🍣ぬ！ぬ") == ["ぬ", "😊", "🍣", "ぬ", "！", "ぬ"]


def test_a_number_with_commas_is_whole_unless_the_corpus_splits_such():
    whole = model_of("共 5 , 8 元 。")
    for number in "1,200", "１２，３４５，６７８":
        assert any(number in word for word in whole.words(f"共{number}元"))
    assert "，" in whole.words("共5，300元")
    assert [token.surface for token in whole("1,200", [(1, 2)])][:2] == ["1", ","]
    assert model_of("共 1 , 200 元 。").words("共1,200元") == ["共", "1", ",", "200", "元"]


def test_a_star_stays_a_lemma():
    [token] = model_of("寿司 だ 。")("*")
    assert token.lemma == "*"


def test_a_space_of_no_width_is_a_space_in_conllu(tmp_path, kyusu):
    model_of("寿司 だ 。", output=tmp_path / "model")
    output = kyusu("analyze", "-d", tmp_path / "model", "-O", "conllu", stdin="寿司\u200bだ").stdout
    assert "# text = 寿司 だ\n" in output
    assert "SpaceAfter" not in output
