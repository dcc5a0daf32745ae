import json
import tomllib

import pytest

from toy_corpus import japanese_lines

GENERIC = ("--recipe", "generic")


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    path = tmp_path_factory.mktemp("corpus") / "train.txt"
    path.write_text("\n".join(japanese_lines(200, 0)), encoding="utf-8")
    return path


def test_the_same_inputs_give_the_same_file(kyusu, corpus, tmp_path):
    for seed in "12":
        options = "--reviser", "poly2", "--tagger", "maxent", "-o", tmp_path / seed
        kyusu("train", corpus, *GENERIC, *options, env={"PYTHONHASHSEED": seed})
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()
    result = kyusu("analyze", "-d", tmp_path / "1", stdin="猫は海でまだある。")
    assert result.stdout.startswith("猫\t名詞\nは\t助詞\n海\t名詞\nで\t判定詞\n")


def test_a_corpus_without_tags_and_folded_width(kyusu, tmp_path):
    words = tmp_path / "words.txt"
    words.write_text("我们 在 １２月 学习\n他们 在 家 学习\n" * 20, encoding="utf-8")
    result = kyusu("train", words, "-o", tmp_path / "m", "--set", "markov.states=4", "--dev", words)
    assert "recipe zh" in result.stderr and "segmentation 100.00" in result.stdout
    output = kyusu("analyze", "-d", tmp_path / "m", "-Ojson", stdin="他们在12月学习").stdout
    tokens = json.loads(output)["tokens"]
    assert [token["surface"] for token in tokens] == ["他们", "在", "12月", "学习"]
    assert not any(token["unknown"] for token in tokens)


def test_a_lexicon_adds_words_lemmas_and_readings(kyusu, tmp_path):
    corpus = tmp_path / "train.mecab"
    text = "猫が走る。\n犬が鳴いた。\n鳥は空を飛ぶ。\n"
    corpus.write_text(kyusu("analyze", stdin=text).stdout, encoding="utf-8")
    options = "--lexicon", "ipadic", "--unknown", "rules", "--reviser", "none"
    kyusu("train", corpus, *options, "-o", tmp_path / "m")
    output = kyusu("analyze", "-d", tmp_path / "m", stdin="麒麟が泳いだ。").stdout
    assert "麒麟\t名詞,一般,*,*,*,*,麒麟,キリン,キリン\n" in output


def test_a_bigram_model_exports_with_the_same_output(kyusu, corpus, tmp_path):
    plain = (
        "--unknown",
        "rules",
        "--set",
        "unknown.suffix_length=0",
        "--set",
        "unknown.by_length=false",
    )
    kyusu("train", corpus, *GENERIC, *plain, "-o", tmp_path / "m")
    assert kyusu("dict", "export", "-d", tmp_path / "m", "-o", tmp_path / "out").stderr == ""
    text = "ミナカさんは海でよく遊ぶ。\n犬は 12 まだ走る\n"
    ours, exported = (kyusu("analyze", "-d", tmp_path / n, stdin=text).stdout for n in ("m", "out"))
    assert ours == exported


def test_selection_writes_a_recipe_that_gives_the_same_model(kyusu, tmp_path):
    corpus = tmp_path / "train.txt"
    # Only the word "to" tells the verb from the noun.
    corpus.write_text("go/V to/P run/V now/R\ngo/V for/P run/N now/R\n" * 30)
    recipe = tmp_path / "chosen.toml"
    options = "--set", "markov.frequent=0", "--unknown", "rules", "--select", recipe
    result = kyusu("train", corpus, *GENERIC, *options, "-o", tmp_path / "a")
    assert "to 100.00" in result.stderr
    chosen = tomllib.loads(recipe.read_text())["markov"]["lexicalize"]
    assert {"to", "for"} & {rule["word"] for rule in chosen}
    kyusu("train", corpus, "--recipe", recipe, "-o", tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_folds_and_a_learning_curve(kyusu, corpus, tmp_path):
    options = *GENERIC, "--unknown", "rules", "--json"
    scores = json.loads(kyusu("eval", corpus, "--folds", 3, *options).stdout)
    assert len(scores["folds"]) == 3 and scores["levels"]["segmentation"]["f"] > 99
    curve = json.loads(kyusu("eval", corpus, "--curve", tmp_path / "c.svg", *options).stdout)[
        "curve"
    ]
    assert curve[0]["training_words"] < curve[-1]["training_words"]
    assert "<svg" in (tmp_path / "c.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--set", "markov.nope=1"], 2, "markov.nope is not a setting"),
        (["--recipe", "klingon"], 2, "no recipe klingon"),
        (["--set", "characters.features=['char[9]']"], 2, "cannot read 'char[9]'"),
        (
            ["--reviser", "linear", "--set", "reviser.features=['size[0]']"],
            2,
            "cannot read 'size[0]'",
        ),
        (["--lexicon", "nowhere"], 1, "nowhere: no such"),
    ],
)
def test_a_wrong_call_writes_nothing(kyusu, corpus, tmp_path, arguments, status, message):
    result = kyusu("train", corpus, "-o", tmp_path / "m", *arguments, status=status)
    assert message in result.stderr and not list(tmp_path.iterdir())


def test_one_sentence_is_enough_for_every_stage(kyusu, tmp_path):
    (tmp_path / "c.txt").write_text("a/X\n")
    options = "--reviser", "poly2", "--tagger", "svm-pairwise", "--markov", "interpolated"
    kyusu("train", tmp_path / "c.txt", *options, "-o", tmp_path / "m")
    assert kyusu("analyze", "-d", tmp_path / "m", stdin="a b").stdout == "a\tX\nb\tX\nEOS\n"


def test_the_model_keeps_its_recipe(kyusu, tmp_path):
    (tmp_path / "c.txt").write_text("le/DET chat/NOUN\n")
    kyusu("train", tmp_path / "c.txt", "--set", "markov.frequent=7", "-o", tmp_path / "m")
    info = json.loads(kyusu("dict", "info", "--json", tmp_path / "m").stdout)
    assert info["recipe"]["markov"]["frequent"] == 7


def test_selection_leaves_an_existing_file_alone(kyusu, corpus, tmp_path):
    (mine := tmp_path / "mine.toml").write_text("folds = 3\n")
    result = kyusu("train", corpus, *GENERIC, "--select", mine, "-o", tmp_path / "m", status=2)
    assert "would overwrite" in result.stderr
    assert mine.read_text() == "folds = 3\n"


def test_slips_in_settings_are_pointed_out(kyusu, corpus, tmp_path):
    command = "train", corpus, *GENERIC, "-o", tmp_path / "m", "--set"
    assert "did you mean markov.frequent?" in kyusu(*command, "markov.frequnt=1", status=2).stderr
    assert "fits no tag" in kyusu(*command, 'markov.lexicalize=[{pos="助司"}]').stderr
