import pytest

import kyusu
from kyusu.training.feature_counts import most_children
from kyusu.training.recipe import built_in_recipes, load_recipe
from kyusu.training.stages import check_templates
from parsing import train
from toy_corpus import japanese


def templates(count):
    return ["tag[0]"] * count


def check(**settings):
    check_templates(load_recipe("generic", {k.replace("__", "."): v for k, v in settings.items()}))


@pytest.mark.parametrize("name", built_in_recipes())
def test_built_in_recipes_have_room(name):
    check_templates(load_recipe(name))


def test_only_a_second_order_reviser_is_held_to_96():
    check(reviser__kernel="poly2", reviser__features=templates(96))
    check(reviser__kernel="linear", reviser__features=templates(97))
    with pytest.raises(kyusu.OptionError, match=r"reviser: .* at most 96 .* has 97"):
        kyusu.train(
            japanese(5, 0),
            recipe="generic",
            reviser="poly2",
            settings={"reviser.features": templates(97)},
        )


def test_a_taggers_candidate_tags_count():
    second_order = {"tagger__method": "svm-ovr", "tagger__degree": 2}
    check(**second_order, tagger__features=templates(84))
    check(**second_order, tagger__features=templates(96), tagger__candidate_reach=-1)
    check(**second_order, tagger__features=["word[0]"] * 99, tagger__words=False)
    check(tagger__method="maxent", tagger__degree=2, tagger__candidate_reach=3)
    with pytest.raises(kyusu.OptionError, match="20 from features, 84 from candidate_reach"):
        check(**second_order, tagger__candidate_reach=3)
    with pytest.raises(kyusu.OptionError, match=r"tagger: .* at most 256 .* has 257"):
        check(tagger__method="maxent", tagger__plain_features=templates(225))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"moves__node_features": ["tag"] * 9}, r"moves: .* 100 .*72 from node_features"),
        (
            {"moves__features": ["tag[L]"] * 95, "moves__child_features": ["tag", "word"]},
            r"moves: .* at most 96 .* from child_features",
        ),
        (
            {
                "moves__degree": 1,
                "moves__features": ["tag[L]"] * 235,
                "moves__child_features": ["tag"],
            },
            r"moves: .* at most 256",
        ),
        ({"relations__degree": 2, "relations__features": ["tag[C]"] * 97}, "relations: .* 97"),
    ],
)
def test_a_parser_with_too_many_features(tmp_path, settings, message):
    with pytest.raises(kyusu.OptionError, match=message):
        train(tmp_path, **settings)


@pytest.mark.parametrize(
    ("heads", "left_context", "expected"),
    [
        ([0], 2, 0),
        ([7, 7, 7, 7, 7, 7, 0, 7], 0, 4),
        ([2, 7, 4, 7, 6, 7, 0], 0, 3),
        ([2, 7, 4, 7, 6, 7, 0], 1, 3),
        ([2, 9, 4, 9, 6, 9, 8, 9, 0], 9, 4),
        ([3, 3, 0, 3, 3, 3], 0, 4),
    ],
)
def test_children_are_counted_as_the_tree_grows(heads, left_context, expected):
    assert most_children(heads, left_context) == expected
