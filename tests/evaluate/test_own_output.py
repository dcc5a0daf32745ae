"""What `analyze` prints is a corpus on which the same model makes no error."""

import shutil

import pytest

import kyusu as api
import samples
from kyusu.evaluate.models import names_model
from treebank import make_model

TINY_CHASEN = samples.TESTS / "lexicon" / "chasen" / "tiny"
TEXT = "Blue Moonを飲む\n私は Red Sun へ10 20回行った。\n"


def is_perfect(scores):
    return {level.f for level in scores.levels.values()} == {100}


@pytest.mark.filterwarnings("ignore:the system gives no conjugation")
@pytest.mark.parametrize("user", [[], ["Blue Moon"]], ids=["plain", "user-word"])
@pytest.mark.parametrize("format", ["mecab", "chasen", "chasen2", "wakati", "json", "conllu"])
def test_words_with_and_between_spaces(kyusu, tmp_path, format, user):
    (tmp_path / "user").write_text("\n".join([*user, "星空珈琲"]), encoding="utf-8")
    for name, chosen in ("out", format), ("gold", "json"):
        printed = kyusu("analyze", "-u", tmp_path / "user", "-O", chosen, stdin=TEXT).stdout
        (tmp_path / name).write_text(printed, encoding="utf-8")
    assert is_perfect(api.evaluate(tmp_path / "out", api.Analyzer(None, tmp_path / "user")))
    scores = api.evaluate(tmp_path / "gold", system=tmp_path / "out")
    assert scores["segmentation"].f == 100


@pytest.mark.parametrize("format", ["chasen", "chasen-e"])
def test_chasens_unknown_words(kyusu, tmp_path, format):
    printed = kyusu("analyze", "-d", TINY_CHASEN, "-O", format, stdin=TEXT).stdout
    (tmp_path / "out").write_text(printed, encoding="utf-8")
    assert "未知語" in printed
    assert is_perfect(api.evaluate(tmp_path / "out", TINY_CHASEN))


def test_universal_tags_in_chasens_format(kyusu, tmp_path):
    model = make_model(tmp_path)
    printed = kyusu("analyze", "-d", model, "-O", "chasen", stdin="Dogs do bark xyz .").stdout
    (tmp_path / "out").write_text(printed, encoding="utf-8")
    scores = api.evaluate(tmp_path / "out", model)
    assert is_perfect(scores)
    assert "xpos" in scores.levels


def test_levels_joined_by_hyphens(tmp_path):
    (tmp_path / "joined").write_text("猫\t名詞-一般\nが\t助詞-格助詞-一般\nEOS\n", encoding="utf-8")
    assert is_perfect(api.evaluate(tmp_path / "joined"))


@pytest.mark.filterwarnings("ignore::kyusu.KyusuWarning")
def test_against_takes_all_that_a_model_may_be(kyusu, tmp_path):
    gold = tmp_path / "gold.chasen"
    gold.write_text("(\t(\t(\t記号-括弧開\n猫\tネコ\t猫\t名詞-一般\nEOS\n", encoding="utf-8")
    (tmp_path / "words").write_text("( 猫 )\n", encoding="utf-8")
    (tmp_path / "rc").write_text(f'(GRAMMAR "{TINY_CHASEN}")\n', encoding="utf-8")
    (tmp_path / "source").mkdir()
    shutil.copy(make_model(tmp_path / "source"), tmp_path / "no-suffix")
    models = ["ipadic", "unidic-lite", TINY_CHASEN, *(tmp_path / x for x in ("rc", "no-suffix"))]
    assert all(map(names_model, [*models, tmp_path / "source"]))
    assert not any(map(names_model, [gold, tmp_path / "words", tmp_path, "-", "missing"]))
    for against in "ipadic", TINY_CHASEN, tmp_path / "no-suffix", gold:
        assert api.evaluate(gold, system=gold, against=against).against["segmentation"].n_gold == 2
    assert "Sign test" in kyusu("eval", gold, "--system", gold, "--against", "ipadic").stdout


def test_a_refusal_names_the_flag_that_overrules_it(kyusu, tmp_path):
    (tmp_path / "gold").write_text("猫 が 走る 。\n", encoding="utf-8")
    (tmp_path / "raw").write_text("猫が走る。\n", encoding="utf-8")
    command = "eval", "gold", "--system", "raw"
    assert "give --system-format words" in kyusu(*command, status=1, cwd=tmp_path).stderr
    kyusu(*command, "--system-format", "words", "--known", "raw", "--format", "words", cwd=tmp_path)
