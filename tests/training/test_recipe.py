import tomllib

import pytest

from kyusu import DataError, OptionError
from kyusu.lexicon.settings import Fields
from kyusu.markov.categories import make_classes
from kyusu.training.keys import parse_setting
from kyusu.training.recipe import built_in_recipes, load_recipe, recipe_text, suitable_recipe
from toy_corpus import tagged


def test_every_built_in_recipe_loads():
    papers = {f"{name}-paper" for name in ("en", "ja-juman", "th", "zh")}
    assert {*built_in_recipes()} == {
        "en",
        "generic",
        "ja",
        "ja-ipadic",
        "ja-juman",
        "th",
        "zh",
        *papers,
    }
    assert [load_recipe(name)["name"] for name in built_in_recipes()] == built_in_recipes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_file_extends_another_recipe_and_flags_override_both(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    text = 'extends = "zh"\r\n[markov]\r\nbackoff = 7\r\nlexicalize = [{ word = "ところで" }]\r\n'
    path.write_bytes(text.encode(encoding))
    recipe = load_recipe(path, {"markov.frequent": 3})
    assert recipe["fold_width"] and recipe["markov"]["backoff"] == 7.0
    assert recipe["markov"]["lexicalize"] == [{"word": "ところで"}]
    assert recipe["markov"]["frequent"] == 3


def test_a_case_yields_to_a_later_setting():
    linear = {"reviser.kernel": "linear"}
    assert load_recipe("generic", linear)["reviser"]["learning"]["cost"] == 0.03
    changed = load_recipe("generic", linear | {"reviser.learning.cost": 5})
    assert changed["reviser"]["learning"]["cost"] == 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n[markov]\nfrequnt = 3", r"r.toml:3: markov.frequnt is not a setting"),
        ("[unknown]\n\nmethod = 'magic'", r"r.toml:3: unknown.method must be one of rules, poc"),
        ("[markov]\nsmoothing = 2", r"r.toml:2: markov.smoothing must be from 0 to 1"),
        ("[markov]\ncurrent = [{ tag = 'x' }]", r"r.toml:2: markov.current: cannot read the rule"),
        ("folds = 2\nname = ", r"r.toml.*not valid TOML"),
        ("folds = 2\nextends = 'GENERIC'", r"r.toml:2: extends names 'GENERIC'"),
        ('extends = "a\\u0000.toml"', r"r.toml:1: extends names"),
        ("format = 2", "needs a newer Kyusu"),
        ("extends = 'r.toml'", "in a circle"),
    ],
)
def test_a_fault_is_named_by_file_and_line(tmp_path, text, message):
    (tmp_path / "r.toml").write_text(text)
    with pytest.raises(DataError, match=message):
        load_recipe(tmp_path / "r.toml")


def test_settings_from_the_command_line():
    assert parse_setting("a.b=[1, 2]") == ("a.b", [1, 2])
    assert parse_setting("a=svm-ovr") == ("a", "svm-ovr")
    with pytest.raises(OptionError, match="must be a whole number"):
        load_recipe("generic", {"folds": "many"})


def test_the_recipe_that_suits_a_corpus():
    assert suitable_recipe(tagged("The/DT cat/NN sleeps/VBZ")) == "en"
    assert suitable_recipe(tagged("我们/r 学习/v", spaced=False)) == "zh"
    assert suitable_recipe(tagged("แมว/NOUN นอน/VERB", spaced=False)) == "th"
    assert suitable_recipe(tagged("ねこ/名詞 が/助詞 。/特殊", spaced=False)) == "ja-juman"
    assert suitable_recipe(tagged("Le/DET chat/NOUN")) == "generic"
    layout = {"fields": Fields(pos=[0, 1], lemma=2), "spaced": False}
    juman = "が/助詞,*,が ＊/特殊,記号,＊ 自立/名詞,*,自立"
    assert suitable_recipe(tagged(juman, **layout)) == "ja-juman"
    assert suitable_recipe(tagged("が/ADP,助詞-格助詞,が", **layout)) == "ja"
    assert suitable_recipe(tagged("が/助詞,*,が ある/動詞,自立,ある", **layout)) == "ja-ipadic"


def test_a_number_of_too_many_digits(tmp_path):
    text = "folds = " + "9" * 5000
    (tmp_path / "r.toml").write_text(text)
    with pytest.raises(DataError, match="not valid TOML"):
        load_recipe(tmp_path / "r.toml")
    with pytest.raises(OptionError, match="must be a whole number"):
        load_recipe("generic", dict([parse_setting(text)]))


@pytest.mark.parametrize("name", built_in_recipes())
def test_a_recipe_can_be_written_out(name):
    recipe = load_recipe(name, {"markov.lexicalize": [{"word": ['"\\\x7f\n', "猫"], "rate": 0.5}]})
    assert tomllib.loads(recipe_text(recipe)) == recipe


def test_a_recipe_may_have_as_many_categories_of_its_own_as_in_the_first_release():
    own = {f"categories.OWN{i}": {"chars": [f"010{i}"]} for i in range(7)}
    categories = make_classes(load_recipe("generic", own)["categories"]).categories
    assert [category.name for category in categories[-7:]] == [f"OWN{i}" for i in range(7)]
