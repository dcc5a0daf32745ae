from hypothesis import given

from kyusu.depend.lifting import lift
from parsing import ancestors, is_projective, is_tree, projective_trees, trees


def test_an_arc_over_the_root_moves_up_to_it():
    assert lift([2, 3, 0, 5, 2]) == [2, 3, 0, 5, 3]


@given(projective_trees())
def test_a_projective_tree_stays(heads):
    assert lift(heads) == heads


@given(trees())
def test_any_tree_becomes_projective_with_heads_from_among_the_ancestors(heads):
    lifted = lift(heads)
    assert is_tree(lifted)
    assert is_projective(lifted)
    assert all(head in ancestors(heads, word) for word, head in enumerate(lifted, 1))
