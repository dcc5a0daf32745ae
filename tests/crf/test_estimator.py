import pytest

import kyusu as api
from toy_corpus import japanese, japanese_lines, tagged

CRF = {"recipe": "generic", "estimator": "crf"}


def whole_tag_f(analyzer):
    return api.evaluate(japanese(100, 1), analyzer)["all"].f


@pytest.mark.parametrize("unknown", ["rules", "poc"])
@pytest.mark.parametrize("counts", [0, 0.35])
def test_new_names_are_found_and_tagged(unknown, counts):
    analyzer = api.train(japanese(200, 0), unknown=unknown, settings={"crf.counts": counts}, **CRF)
    for tokens in analyzer("ヌムルサタさんは"), analyzer.tag(["ヌムルサタ", "さん", "は"]):
        assert [(token.surface, token.pos[0]) for token in tokens[:2]] == [
            ("ヌムルサタ", "名前"),
            ("さん", "接尾辞"),
        ]


def test_trigrams_and_revision_see_what_a_bigram_cannot():
    corpus, trigrams = japanese(200, 0), {"markov.frequent_trigrams": 3, "markov.frequent": 3}
    assert whole_tag_f(api.train(corpus, **CRF)) < 98
    assert whole_tag_f(api.train(corpus, reviser="linear", **CRF)) == 100
    trigrams["markov.second_preceding"] = []
    assert whole_tag_f(api.train(corpus, settings=trigrams, **CRF)) == 100


def test_it_learns_what_counts_get_wrong():
    """Counts prefer the common a b. Only the CRF sees that ab never loses where both fit."""
    corpus = tagged(*["a/N c/N b/N"] * 60, *["ab/N"] * 12, *["b/N a/N"] * 60, spaced=False)
    options = {"unknown": "rules", "settings": {"markov.frequent": 0}, "recipe": "generic"}
    corpus.sentences = corpus.sentences[::2] + corpus.sentences[1::2]
    assert api.train(corpus, estimator="crf", **options).words("cab") == ["c", "ab"]
    assert api.train(corpus, estimator="counts", **options).words("cab") == ["c", "a", "b"]


def test_one_sentence_is_enough():
    assert api.train(tagged("猫/名詞 だ/判定詞", spaced=False), **CRF).words("猫だ") == ["猫", "だ"]


def test_it_needs_the_grouped_model():
    with pytest.raises(api.OptionError, match="grouped"):
        api.train(japanese(5, 0), markov="interpolated", **CRF)
    analyzer = api.train(japanese(20, 0), recipe="ja-juman", markov="interpolated")
    assert "pairs" in analyzer._engine.file


def test_the_command_is_repeatable_logs_and_exports(kyusu, tmp_path):
    corpus = tmp_path / "train.txt"
    corpus.write_text("\n".join(japanese_lines(100, 0)), encoding="utf-8")
    options = ["--recipe", "generic", "--estimator", "crf", "--unknown", "rules"]
    options += ["--set", "unknown.suffix_length=0", "--set", "unknown.by_length=false"]
    for seed in "12":
        log = kyusu("train", corpus, *options, "-o", tmp_path / seed, env={"PYTHONHASHSEED": seed})
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()
    assert "] lattices" in log.stderr and "] crf" in log.stderr and "\r" not in log.stderr

    assert kyusu("dict", "export", tmp_path / "1", "-o", tmp_path / "source").stderr == ""
    text = "".join(sentence.text + "\n" for sentence in japanese(50, 2).sentences) + "犬とABC\n"
    ours = kyusu("analyze", "-d", tmp_path / "1", stdin=text).stdout
    assert kyusu("analyze", "-d", tmp_path / "source", stdin=text).stdout == ours
