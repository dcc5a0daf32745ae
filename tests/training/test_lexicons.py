"""Lexicons of the corpus's tag set, of another, and of none."""

import random

import pytest

import kyusu as api
from kyusu.lexicon.settings import Fields
from small_mecab import WORDS, write_sources
from toy_corpus import tagged

UNIVERSAL = Fields([0, 1], lemma=2, upos=0, xpos=1)
JUMAN = Fields([0], lemma=1, reading=2)
PLAIN = {"recipe": "generic", "unknown": "rules"}


def treebank():
    lines = [
        f"{noun}/NOUN,N,{noun} へ/ADP,P,へ {verb}/VERB,V,行く"
        for noun in ("星空", "空", "公園")
        for verb in ("行か", "行く")
    ]
    return tagged(*lines * 3, fields=UNIVERSAL, spaced=False)


@pytest.mark.parametrize("estimator", ["counts", "crf"])
def test_a_dictionary_of_another_tag_set_gives_words_lemmas_and_readings(estimator, tmp_path):
    folder = write_sources(tmp_path / "d")
    analyzer = api.train(treebank(), lexicon=folder, estimator=estimator, **PLAIN)
    assert [(t.surface, t.pos, t.lemma, t.reading) for t in analyzer("珈琲へ書か")] == [
        ("珈琲", ("NOUN", "N"), "珈琲", "コーヒー"),
        ("へ", ("ADP", "P"), "へ", "ヘ"),
        ("書か", ("VERB", "V"), "書く", "カカ"),
    ]
    verb = analyzer("公園へ行か")[2]
    assert (verb.conjugation_form, verb.features[-1]) == ("未然形", "動詞-自立")
    assert api.evaluate(treebank(), analyzer)["all"].f == 100


def test_the_lemma_comes_from_the_field_that_the_corpus_follows(tmp_path):
    """The dictionary's lemmas have glosses, and for names the corpus has the surface."""
    words = WORDS.replace(",星空,ホ", ",星空-sky,ホ").replace(",珈琲,コ", ",珈琲-coffee,コ")
    words = (
        words.replace(",国連,コ", ",コクレン,コ")
        + "日銀,2,2,1,名詞,固有名詞,組織,*,*,*,ニチギン,ニ,ニ\n"
    )
    corpus = treebank()
    corpus.sentences += tagged("国連/PROPN,N,国連 へ/ADP,P,へ", spaced=False).sentences
    analyzer = api.train(
        corpus, lexicon=write_sources(tmp_path / "d", {"words.csv": words}), **PLAIN
    )
    assert [(t.lemma, t.pos[0]) for t in analyzer("珈琲へ日銀へ")][::2] == [
        ("珈琲", "NOUN"),
        ("日銀", "PROPN"),
    ]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("図書室\n博物館\n", "utf-8"),
        ("図書室\r\n\r\n博物館\r\n", "cp932"),
        ("図書室\t12\n博物館\t7\n", "utf-16"),
        ("word,pos,reading\n図書室,名詞,トショシツ\n博物館,名詞,ハクブツカン\n", "utf-8-sig"),
    ],
)
@pytest.mark.parametrize("ignore_tags", [False, True])
@pytest.mark.filterwarnings("ignore::kyusu.KyusuWarning")
def test_a_word_list(text, encoding, ignore_tags, tmp_path):
    (tmp_path / "words.txt").write_bytes(text.encode(encoding))
    settings = {"ignore_tags": ignore_tags, "markov.states": 3}
    analyzer = api.train(treebank(), lexicon=tmp_path / "words.txt", settings=settings, **PLAIN)
    assert [(t.surface, t.unknown) for t in analyzer("博物館へ")] == [
        ("博物館", False),
        ("へ", False),
    ]
    if not ignore_tags:
        assert analyzer("博物館へ")[0].reading == ("ハクブツカン" if "reading" in text else None)


def made_up_chinese():
    """Any character can stand anywhere in a word, so only the list tells where new words end."""
    rng = random.Random(0)
    words = ["".join(rng.choices("山川日月木火土金水田人口", k=n)) for n in [4, 5] * 1500]
    sentences = [words[start : start + 4] for start in range(0, len(words), 4)]
    corpus = tagged(*(" ".join(f"{w}/n" for w in s) for s in sentences[:700]), spaced=False)
    return corpus, words, sentences[700:]


def test_a_list_with_longer_units_than_the_corpus_only_guides_the_characters(tmp_path):
    corpus, words, new = made_up_chinese()
    corpus.sentences *= 2  # No word is seen once, so the phrases outnumber those.
    phrases = [a + b for a, b in zip(words[:400:4], words[1:400:4], strict=True)]
    (tmp_path / "words.txt").write_text("\n".join(words + phrases), "utf-8")
    options = {"recipe": "zh", "estimator": "counts", "reviser": "none"}
    options["settings"] = {"unknown.rare": 2}
    with pytest.warns(api.KyusuWarning, match="only guide the character model"):
        api.train(corpus, tmp_path / "m", lexicon=tmp_path / "words.txt", **options)
    guided, plain = api.Analyzer(tmp_path / "m"), api.train(corpus, **options)
    assert sum(guided.words("".join(s)) == s for s in new) >= 45
    assert sum(plain.words("".join(s)) == s for s in new) <= 10
    assert all(token.unknown for token in guided("".join(new[0])))


def test_a_list_with_the_units_of_the_corpus_gives_known_words(tmp_path):
    corpus, words, new = made_up_chinese()
    (tmp_path / "words.txt").write_text("\n".join(words), "utf-8")
    analyzer = api.train(corpus, lexicon=tmp_path / "words.txt", recipe="zh", estimator="counts")
    assert [(t.surface, t.unknown) for t in analyzer("".join(new[0]))] == [
        (word, False) for word in new[0]
    ]


def test_japanese_gets_poc_nodes_only_without_a_lexicon(tmp_path):
    options = {"recipe": "ja", "estimator": "counts", "reviser": "none"}
    assert "poc.cells" in api.train(treebank(), **options)._engine.file
    for other in {"lexicon": write_sources(tmp_path / "d")}, {"unknown": "rules"}:
        assert "poc.cells" not in api.train(treebank(), **options, **other)._engine.file


def test_an_empty_list_is_an_error(tmp_path):
    (tmp_path / "words.txt").write_text("\n")
    with pytest.raises(api.DataError, match="no words"):
        api.train(treebank(), lexicon=tmp_path / "words.txt", **PLAIN)


@pytest.mark.parametrize(
    "stages", [{}, {"estimator": "crf", "reviser": "linear", "tagger": "maxent"}]
)
def test_every_reading_stays_and_the_commonest_is_chosen(stages):
    readings = ["にっぽん"] * 3 + ["にほん"] * 2 + ["にほん/ひのもと"] * 4
    corpus = tagged(*["日本/名詞,日本,? だ/判定詞,だ,だ"] * 9, fields=JUMAN, spaced=False)
    for sentence, reading in zip(corpus.sentences, readings, strict=True):
        sentence.words[0].features = "名詞", "日本", reading
    analyzer = api.train(corpus, **PLAIN, **stages)
    assert analyzer("日本だ")[0].reading == "にほん"
    found = [path[0].reading for path in analyzer.nbest("日本だ", 3)]
    assert found == ["にほん", "にっぽん", "ひのもと"]


def test_the_lexicon_keeps_the_readings_that_the_corpus_lacks(tmp_path):
    fields = Fields([0, 1, 2, 3], 4, 5, 6, 7, 8)
    line = "空/名詞,一般,*,*,*,*,空,カラ,カラ へ/助詞,格助詞,*,*,*,*,へ,ヘ,エ"
    corpus = tagged(line, line, fields=fields, spaced=False)
    analyzer = api.train(corpus, lexicon=write_sources(tmp_path / "d"), **PLAIN)
    assert [path[0].reading for path in analyzer.nbest("空へ", 2)] == ["カラ", "ソラ"]
