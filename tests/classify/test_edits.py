import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu.classify.edits import NO_CHANGE, Edit, find_edit


@pytest.mark.parametrize(
    ("word", "result", "edit"),
    [
        ("Cats", "cat", Edit(old_end="s")),
        ("gemacht", "machen", Edit("ge", "", "t", "en")),
        ("went", "go", Edit(old_end="went", new_end="go")),
        ("PARIS", "Paris", NO_CHANGE),
        ("見た", "見る", Edit(old_end="た", new_end="る")),
    ],
)
def test_an_edit_keeps_the_stem(word, result, edit):
    assert find_edit(word, result) == edit


@given(st.text("abc", min_size=1), st.text("abc", min_size=1))
def test_an_edit_makes_its_result(word, result):
    edit = find_edit(word, result)
    stem = word.removeprefix(edit.old_start).removesuffix(edit.old_end)
    assert edit.new_start + stem + edit.new_end == result
