"""What the chunker learns, and what holds of its output whatever it is given."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunked_corpus
from kyusu import Analyzer, DataError, KyusuWarning, OptionError, evaluate
from kyusu.model.file import ModelFile, json_section, write_model
from parsing import is_tree

SENTENCE = "猫は本を見た学生たちを追った。"
CHUNKS = [("猫は", 4), ("本を", 2), ("見た", 3), ("学生たちを", 4), ("追った。", None)]


def shape(chunks):
    return [(chunk.surface, chunk.head) for chunk in chunks]


def corpus(n_sentences=150, seed=0):
    return chunked_corpus.knp(chunked_corpus.sentences(n_sentences, seed))


def check_well_formed(analyzer, text):
    chunks, tokens = analyzer.chunks(text), analyzer(text)
    assert [token for chunk in chunks for token in chunk.tokens] == tokens
    assert all(text[chunk.start : chunk.end] == chunk.surface for chunk in chunks)
    assert [chunk.head is None for chunk in chunks] == [c is chunks[-1] for c in chunks]
    open_heads = [len(chunks)]
    for index, chunk in enumerate(chunks[:-1]):
        open_heads = [head for head in open_heads if head > index]
        assert index < chunk.head <= open_heads[-1], "the arcs cross"
        open_heads.append(chunk.head)
    assert not tokens or is_tree([token.head for token in tokens])


def test_it_learns_chunks_and_heads_of_new_sentences(model, tmp_path):
    assert shape(Analyzer(model).chunks(SENTENCE)) == CHUNKS
    (tmp_path / "test.knp").write_text(corpus(50, seed=1), "utf-8")
    for options in {}, {"gold_tokens": True}, {"gold_chunks": True}:
        scores = evaluate(tmp_path / "test.knp", model, **options)
        assert (scores["bunsetsu"].f, scores["arcs"].f) == (100, 100)


def test_the_sentences_of_one_line_keep_their_own_trees(model):
    first = [("犬は", 2), ("鳥を", 2), ("見た。", 7)]
    second = [(surface, head and head + 3) for surface, head in CHUNKS]
    assert shape(Analyzer(model).chunks(f"犬は鳥を見た。{SENTENCE}")) == first + second


def test_roles_are_learned_from_where_words_stand(model):
    chunks = Analyzer(model).chunks(SENTENCE)
    main_words = [(chunk.content.surface, chunk.function.surface) for chunk in chunks[3:]]
    assert main_words == [("学生", "を"), ("追っ", "た")]
    assert [token.relation for token in chunks[4].tokens] == ["root", "aux", "punct"]


def test_a_corpus_that_marks_content_words_is_followed(train_on):
    chunks = Analyzer(train_on(chunked_corpus.cabocha(chunked_corpus.sentences(150)))).chunks(
        SENTENCE
    )
    assert shape(chunks) == CHUNKS
    assert (chunks[3].content.surface, chunks[3].function.surface) == ("たち", "を")


def test_any_tag_set_will_do(train_on):
    tags = {kind: f"T{number} x" for number, kind in enumerate(chunked_corpus.IPA)}
    model = train_on(chunked_corpus.cabocha(chunked_corpus.sentences(150), tags))
    assert shape(Analyzer(model).chunks(SENTENCE)) == CHUNKS


def test_a_user_word_counts_by_its_tag(model):
    analyzer = Analyzer(model, ["ぷりん,名詞"])
    assert shape(analyzer.chunks("猫はぷりんを見た。")) == [
        ("猫は", 2),
        ("ぷりんを", 2),
        ("見た。", None),
    ]


def test_spans_bind_the_words_of_chunks(model):
    chunks = Analyzer(model).chunks("猫は本犬を見た。", [(2, 4, "名詞")])
    assert [token.surface for token in chunks[1].tokens] == ["本犬", "を"]


def test_chunks_and_analyzers_can_be_pickled(model):
    chunks = Analyzer(model).chunks(SENTENCE)
    assert pickle.loads(pickle.dumps(chunks)) == chunks
    assert pickle.loads(pickle.dumps(Analyzer(model))).chunks(SENTENCE) == chunks


@pytest.fixture(scope="module")
def analyzers(model, tmp_path_factory):
    """The trained model, and one with random weights."""
    sections, random = ModelFile.open(model).sections(), np.random.default_rng(0)
    for name in "starts.weights", "heads.weights":
        sections[name] = random.integers(-999, 999, len(sections[name]) // 2, np.int16)
    path = tmp_path_factory.mktemp("random") / "random.kyusu"
    write_model(path, sections)
    return Analyzer(model), Analyzer(path)


@given(st.text("猫犬本はをの見追った。「」、 \u3000a1\u0301\n\0", max_size=200))
def test_any_text_and_any_weights_give_a_tree_without_crossings(analyzers, text):
    for analyzer in analyzers:
        check_well_formed(analyzer, text)


@pytest.mark.parametrize("piece", [SENTENCE, "猫の", "猫は", "「"])
def test_a_long_line_gives_one_tree(analyzers, piece):
    chunks = analyzers[0].chunks(piece * 20_000)
    assert "".join(chunk.surface for chunk in chunks) == piece * 20_000
    assert all(index < chunk.head < len(chunks) for index, chunk in enumerate(chunks[:-1]))
    check_well_formed(analyzers[1], piece * 300)


def test_the_same_corpus_gives_the_same_bytes(train_on, model):
    assert train_on(corpus()).read_bytes() == model.read_bytes()


def test_one_sentence_of_one_word_trains(train_on):
    with pytest.warns(KyusuWarning, match="no heads"):
        model = train_on(chunked_corpus.knp([[([("猫", "noun")], -1)]]))
    assert shape(Analyzer(model).chunks("猫")) == [("猫", None)]
    check_well_formed(Analyzer(model), SENTENCE)


def test_chunks_without_heads_are_learned_and_depend_on_the_next(train_on):
    sentences = [[(words, -1) for words, _ in s] for s in chunked_corpus.sentences(150)]
    with pytest.warns(KyusuWarning, match="each depend on the next"):
        model = train_on(chunked_corpus.cabocha(sentences))
    chunks = Analyzer(model).chunks(SENTENCE)
    assert shape(chunks) == list(zip(dict(CHUNKS), [1, 2, 3, 4, None], strict=True))


def test_sentences_without_chunks_are_named(train_on):
    plain = "猫 猫 猫 名詞 1 普通名詞 1 * 0 * 0 NIL\nEOS\n"
    with pytest.warns(KyusuWarning, match=r"train.txt:1: 1 of 151 sentences.* no bunsetsu"):
        model = train_on(plain + corpus())
    assert shape(Analyzer(model).chunks(SENTENCE)) == CHUNKS


@pytest.mark.parametrize(
    ("head", "cause"),
    [(9, "head 9, but the last is 1"), (0, "head 0, which is not to its right"), (-7, "head -7")],
)
def test_a_faulty_head_is_named_and_the_rest_is_learned(train_on, head, cause):
    faulty = chunked_corpus.knp([[([("猫", "noun")], head), ([("見", "verb")], -1)]])
    with pytest.warns(KyusuWarning, match=f"train.txt:2: bunsetsu 0 has {cause}"):
        model = train_on(faulty + corpus())
    assert shape(Analyzer(model).chunks(SENTENCE)) == CHUNKS


def test_heads_that_count_from_one_are_refused(train_on):
    sentences = [[(words, head + 1) for words, head in s] for s in chunked_corpus.sentences(20)]
    with pytest.raises(DataError, match=r"train.txt:\d+: .* count from 0"):
        train_on(chunked_corpus.cabocha(sentences))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("* 0 xD 0/1 0.0", "1: expected a bunsetsu's line"),
        ("* 3 4D 0/1 0.0", "1: this bunsetsu has the number 3"),
        ("猫\t名詞,一般,*,*,*,*,猫,*,*\n* 0 1D", "1: this sentence has words before its first"),
    ],
)
def test_a_faulty_line_stops_only_the_parser(train_on, line, cause):
    text = line + "\n" + chunked_corpus.cabocha(chunked_corpus.sentences(20)).partition("\n")[2]
    with pytest.raises(DataError, match=f"train.txt:{cause}"):
        train_on(text)
    assert Analyzer(train_on(text, parser=False)).words("猫は") == ["猫", "は"]


@pytest.mark.parametrize(("key", "template"), [("heads", "link[Z]"), ("starts", "colour[0]")])
def test_a_faulty_template_is_named(train_on, key, template):
    with pytest.raises(OptionError, match=rf"bunsetsu\.{key}: cannot read"):
        train_on(corpus(5), **{f"bunsetsu.{key}.features": [template]})


@pytest.mark.parametrize(
    "change",
    [{"kinds": [["名詞", "verb", "x"]]}, {"kinds": 3}, {"heads": ["link[9]"]}, {"opening": 1}],
)
def test_a_damaged_section_is_refused(model, tmp_path, change):
    file = ModelFile.open(model)
    damaged = {"bunsetsu": json_section(file.json("bunsetsu") | change)}
    write_model(tmp_path / "damaged.kyusu", file.sections() | damaged)
    with pytest.raises(DataError, match="damaged"):
        Analyzer(tmp_path / "damaged.kyusu")
