import pytest

from kyusu import DataError, evaluate
from kyusu.evaluate.measures import Measure


@pytest.fixture
def score(tmp_path):
    """A sentence is written "ab c>1 d>-1": words, and each chunk's head after its last word."""

    def write(name, sentences):
        lines = []
        for sentence in sentences:
            words, n_chunks = [], 0
            for word, _, head in (item.partition(">") for item in sentence.split()):
                words.append(f"{word}\tN")
                if head:
                    lines += f"* {n_chunks} {head}D", *words
                    words, n_chunks = [], n_chunks + 1
            lines += *words, "EOS"
        (tmp_path / name).write_text("\n".join([*lines, ""]), "utf-8")
        return tmp_path / name

    return lambda gold, system: evaluate(write("gold", gold), system=write("system", system)).levels


@pytest.mark.parametrize(
    ("system", "chunks", "arcs"),
    [
        ("甲 乙>3 丙>2 丁>3 戊>-1", Measure(4, 4, 4), Measure(3, 3, 3)),
        ("甲乙>3 丙>2 丁>3 戊>-1", Measure(4, 4, 4), Measure(3, 3, 3)),
        ("甲 乙>1 丙>2 丁>3 戊>-1", Measure(4, 4, 4), Measure(2, 3, 3)),
        ("甲 乙>2 丙>2 丁 戊>-1", Measure(2, 3, 4), Measure(0, 2, 3)),
        ("甲>1 乙>4 丙>3 丁>4 戊>-1", Measure(3, 5, 4), Measure(2, 4, 3)),
        ("甲 乙>9 丙>2 丁>3 戊>-1", Measure(4, 4, 4), Measure(2, 3, 3)),
    ],
)
def test_an_arc_needs_both_its_chunks_but_not_their_words(score, system, chunks, arcs):
    levels = score(["甲 乙>3 丙>2 丁>3 戊>-1"], [system])
    assert (levels["bunsetsu"], levels["arcs"]) == (chunks, arcs)


def test_sentences_may_end_elsewhere(score):
    levels = score(["甲>1 乙>-1", "丙>1 丁>-1"], ["甲>1 乙>3 丙>3 丁>-1"])
    assert (levels["bunsetsu"], levels["arcs"]) == (Measure(4, 4, 4), Measure(2, 3, 2))


def test_a_gold_sentence_without_chunks_is_left_out(score):
    levels = score(["甲>1 乙>-1", "丙 丁"], ["甲>1 乙>-1", "丙>1 丁>-1"])
    assert (levels["bunsetsu"], levels["arcs"]) == (Measure(2, 2, 2), Measure(1, 1, 1))


def test_only_what_both_sides_have_is_scored(score):
    assert "bunsetsu" not in score(["甲>1 乙>-1"], ["甲 乙"])
    assert score(["甲>-1 乙>-1"], ["甲>1 乙>-1"]).keys() & {"bunsetsu", "arcs"} == {"bunsetsu"}


def test_a_faulty_line_is_named(score):
    with pytest.raises(DataError, match="system:3: expected a bunsetsu's line"):
        score(["甲>1 乙>-1"], ["甲>1 乙>x"])
