import itertools
import json
import pickle
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu import Analyzer, DataError, KyusuWarning, OptionError, evaluate, read_corpus, train
from kyusu.model.file import ModelFile, json_section, write_model
from kyusu.sentences.layout import paragraphs, running_text
from kyusu.text.sentences import split_sentences

NOUNS = "dog", "cat", "bird", "child", "horse"
# The rules know neither the heading nor the abbreviation.
FRAMES = "The {} sleeps+ .", "A {} sees Kpt. Anna+ .", "Chapter on the {}", "Does the {} sleep+ ?"
TEXT = "Chapter on the cat A dog sees Kpt. Anna. Does the bird sleep?"
PIECES = ["Chapter on the cat ", "A dog sees Kpt. Anna. ", "Does the bird sleep?"]


def sentences(frames=FRAMES, nouns=NOUNS, count=160):
    chance = random.Random(0)
    return [chance.choice(frames).format(chance.choice(nouns)) for _ in range(count)]


def write(path, texts, every=0, mark="# newpar"):
    """A + stands for SpaceAfter=No. Each `every` sentences make a paragraph."""
    lines = []
    for index, text in enumerate(texts):
        lines += [mark] * bool(every and index % every == 0)
        for number, word in enumerate(text.split(), 1):
            form, misc = word.rstrip("+"), "SpaceAfter=No" if word.endswith("+") else "_"
            tag = "X" if form[0].isalpha() else "PUNCT"
            lines.append(f"{number}\t{form}\t{form}\t{tag}\t_\t_\t_\t_\t_\t{misc}")
        lines.append("")
    path.write_text("\n".join([*lines, ""]), "utf-8")
    return path


def trained(folder, texts, **layout):
    return train(write(folder / "train.conllu", texts, **layout), folder / "model.kyusu")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sentences")
    trained(folder, sentences())
    return folder / "model.kyusu"


@pytest.fixture(scope="module")
def analyzer(model):
    return Analyzer(model)


def test_a_model_finds_and_spares_what_the_rules_do_not(analyzer):
    assert split_sentences(TEXT) != PIECES
    assert analyzer.split(TEXT) == PIECES
    assert pickle.loads(pickle.dumps(analyzer)).split(TEXT) == PIECES


@pytest.mark.parametrize(
    "text", ["雨だ。帰ろう。「うん。」", "यह घर है। वह कौन है?", "The dog sleeps! The cat sleeps!"]
)
def test_the_rules_decide_where_the_corpus_has_no_such_gap(analyzer, text):
    assert len(analyzer.split(text)) > 1
    assert analyzer.split(text) == split_sentences(text)


@given(st.lists(st.sampled_from([*TEXT.split(), *" \t\r\n。.「」e\u0301\u3000\ud800👩\u200d"])))
def test_pieces_join_up_and_offsets_count_in_the_text(analyzer, parts):
    text = "".join(parts)
    assert "".join(analyzer.split(text)) == text
    tokens = list(itertools.chain(*analyzer.sentences(text)))
    assert all(text[token.start : token.end] == token.surface for token in tokens)
    assert "".join("".join(t.surface for t in tokens).split()) == "".join(text.split())


def test_a_line_end_ends_a_sentence(analyzer):
    text = "\nThe dog\r\n\nsleeps.\n"
    assert analyzer.split(text) == ["\nThe dog\r\n\n", "sleeps.\n"]
    assert [[t.start for t in tokens] for tokens in analyzer.sentences(text)] == [[1, 5], [11, 17]]


def test_analyze_and_annotate_use_the_model(kyusu, model, tmp_path):
    options = "-d", model, "--split-sentences", "-O", "json"
    output = kyusu("analyze", *options, stdin=f"{TEXT}\n").stdout
    assert [json.loads(line)["text"] for line in output.splitlines()] == PIECES
    (tmp_path / "a.txt").write_text(f"{TEXT}\n")
    kyusu("annotate", tmp_path / "a.txt", "-o", tmp_path / "out", *options)
    assert [path.read_text() for path in (tmp_path / "out").glob("a.*")] == [output]


def test_ready_split_tokens_are_split_by_rule(kyusu, model):
    options = "-d", model, "--split-sentences", "--input", "tokens", "-O", "json"
    output = kyusu("analyze", *options, stdin="Chapter on the cat The dog sleeps . Yes .\n").stdout
    assert len(output.splitlines()) == 2


def test_eval_scores_the_sentences_that_the_model_finds(kyusu, model, tmp_path):
    # The gold corpus joins two sentences that the model parts.
    texts = ["The dog sleeps+ . The cat sleeps+ .", "Chapter on the cat", "A dog sees Kpt. Anna+ ."]
    gold = write(tmp_path / "gold.conllu", texts)
    levels = json.loads(kyusu("eval", gold, "-d", model, "--split-sentences", "--json").stdout)[
        "levels"
    ]
    assert [levels["sentences"][key] for key in ("correct", "n_system", "n_gold")] == [2, 4, 3]
    assert levels["segmentation"]["f"] == 100
    with pytest.raises(OptionError, match="raw text"):
        evaluate(gold, model, split_sentences=True, gold_tokens=True)


def test_ends_are_learned_without_spaces_or_stops(tmp_path):
    frames = "{}+ を+ 見る+ なり+", "{}+ が+ 来る+ なり+", "{}+ と+ 山+ を+ 行く+ なり+"
    analyzer = trained(tmp_path, sentences(frames, "犬猫鳥馬"))
    assert analyzer.split("猫と山を行くなり犬を見るなり") == ["猫と山を行くなり", "犬を見るなり"]


def test_a_corpus_without_spacing_suits_raw_text(tmp_path):
    analyzer = trained(tmp_path, [text.replace("+", "") for text in sentences()])
    assert analyzer.split(TEXT) == PIECES


def test_a_paragraph_mark_on_every_sentence_is_ignored(tmp_path):
    assert trained(tmp_path, sentences(), every=1).split(TEXT) == PIECES


@pytest.mark.parametrize(
    ("every", "mark", "sizes"),
    [
        (0, "", [10, 2]),
        (1, "# newpar", [10, 2]),
        (4, "# newpar", [4] * 3),
        (6, "# newdoc id = a", [6] * 2),
    ],
)
def test_the_layout_follows_the_paragraphs(tmp_path, every, mark, sizes):
    corpus = read_corpus(write(tmp_path / "a.conllu", ["It is+ ."] * 12, every, mark))
    groups = paragraphs(corpus.sentences)
    assert list(map(len, groups)) == sizes
    assert running_text(groups[0][:2]) == "It is. It is."


def test_too_few_sentences_leave_the_rules(tmp_path):
    with pytest.warns(KyusuWarning, match="fewer than 100 sentences"):
        analyzer = trained(tmp_path, sentences(count=30))
    assert analyzer.split(TEXT) == split_sentences(TEXT)


def test_a_corpus_of_paragraphs_leaves_the_rules(tmp_path):
    with pytest.warns(KyusuWarning, match="longer than sentences"):
        analyzer = trained(tmp_path, sentences(["The {} sleeps+ . The cat sleeps+ ."]))
    assert len(analyzer.split("The dog sleeps. The cat sleeps.")) == 2


def test_the_same_corpus_gives_the_same_bytes(model, tmp_path):
    trained(tmp_path, sentences())
    assert (tmp_path / "model.kyusu").read_bytes() == model.read_bytes()


@pytest.mark.parametrize(
    "change",
    [
        {"sentences.traits": b"\1"},
        {"sentences.blocks": b""},
        {"sentences": json_section({"features": ["rule"]})},
        {"sentences": json_section({"features": ["colour[0]"]})},
    ],
)
def test_a_damaged_model_is_refused(model, tmp_path, change):
    write_model(tmp_path / "bad.kyusu", ModelFile.open(model).sections() | change)
    with pytest.raises(DataError, match="damaged"):
        Analyzer(tmp_path / "bad.kyusu").split(TEXT)


def test_a_faulty_template_is_named(tmp_path):
    corpus = write(tmp_path / "a.conllu", sentences(count=3))
    with pytest.raises(OptionError, match="sentences: cannot read 'colour'"):
        train(corpus, tmp_path / "a.kyusu", settings={"sentences.features": ["colour"]})
