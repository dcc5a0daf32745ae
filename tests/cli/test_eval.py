import json

import pytest

from treebank import TREEBANK, make_model


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_model(tmp_path_factory.mktemp("model"))


@pytest.fixture
def gold(tmp_path):
    (tmp_path / "gold.conllu").write_text(TREEBANK, encoding="utf-8")
    return tmp_path / "gold.conllu"


def test_a_model_on_gold_tokens(kyusu, model, gold):
    record = json.loads(kyusu("eval", gold, "-d", model, "--gold-tokens", "--json").stdout)
    assert record["levels"]["segmentation"]["f"] == 100
    assert record["levels"]["xpos"]["correct"] == 5
    assert record["unknown"]["xpos"] == {"percent": 0, "correct": 0, "total": 1}
    assert record["ambiguous"]["all"] == {"percent": 50, "correct": 1, "total": 2}
    assert "uas" not in record["levels"]


@pytest.mark.parametrize("format", ["mecab", "json", "conllu"])
def test_output_scores_as_its_model_does(kyusu, model, gold, format):
    output = kyusu("analyze", "-d", model, "-O", format, stdin="Dogs don't bark.\nNew York bark\n")
    result = kyusu("eval", gold, "--system", "-", "--against", model, "--json", stdin=output.stdout)
    record = json.loads(result.stdout)
    assert record["levels"] == record["against"]["levels"]
    assert record["levels"]["all"]["correct"] == 5
    assert record["sign_tests"]["all"] == {"wins": 0, "losses": 0, "p": 1}


def test_a_letter_that_the_dictionary_skips_is_not_lost(kyusu, model):
    result = kyusu("eval", "-", "-d", model, "--json", stdin="do Ðdo Ð\n")
    assert json.loads(result.stdout)["levels"]["segmentation"]["n_gold"] == 3


def test_tables(kyusu, gold):
    result = kyusu("eval", gold, "--system", gold, "--known", gold, "--against", gold)
    rows = [line.split() for line in result.stdout.splitlines()]
    assert ["LAS", "100.00", "100.00", "100.00", "7", "7", "7"] in rows
    assert ["leaf", "100.00", "4", "4"] in rows
    assert ["ambiguous", "100.00", "100.00", "0", "0", "1"] in rows


def test_the_report_keeps_text_as_text(kyusu, tmp_path):
    (tmp_path / "<i>").write_text("<script>/<b> a&b/N c/N <u>/N")
    system = "<script>/<q> a&bc/N <u>/N"
    kyusu("eval", "<i>", "--system", "-", "--report", "r.html", stdin=system, cwd=tmp_path)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert not any(tag in page for tag in ("<script", "<b>", "<i>", "<q>", "<u>", "http"))
    assert "&lt;script&gt;" in page
    assert page.count('"error split"') == page.count('"error tag"') == 1


def test_output_is_utf8_in_any_locale(kyusu, tmp_path):
    (tmp_path / "gold").write_text("猫/名詞", encoding="utf-8")
    env = {"PYTHONIOENCODING": "latin-1"}
    assert "名詞" in kyusu("eval", "gold", "--system", "gold", env=env, cwd=tmp_path).stdout


def test_other_text_is_bad_data(kyusu, gold):
    result = kyusu("eval", gold, "--system", "-", stdin="Dogs don't bark.\nOld York\n", status=1)
    assert f"gold sentence 2 ({gold}:11)" in result.stderr


def test_wrong_calls(kyusu, model, gold):
    for flags, cause in [
        (["-d", model], "either -d or --system"),
        (["--gold-tokens"], "do not go with --system"),
        (["--report", gold], "--report would overwrite"),
    ]:
        assert cause in kyusu("eval", gold, "--system", gold, *flags, status=2).stderr
