import pytest

from kyusu.errors import DataError
from kyusu.lexicon.chasen._sexp import MAX_DEPTH, parse


def test_lists_come_with_the_line_on_which_they_open():
    text = "; (no)\n(a (b\n c) ()) ; d\n\n(e)(\u3000)"
    assert list(parse(text, "f")) == [(2, ("a", ("b", "c"), ())), (5, ("e",)), (5, ("\u3000",))]


def test_quotes_and_backslashes():
    text = r"""(\; \( "a (b);\"\t\n" '\n"' "" it's \\)"""
    assert list(parse(text, "f")) == [(1, (";", "(", 'a (b);"\t\n', '\\n"', "", "it's", "\\"))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(a)\n(b\n(c)", "f:2: a \\( on this line is never closed"),
        ("(a)\n\n)", "f:3: this \\) closes nothing"),
        ('(a "b)\n(c")', 'f:1: this " is not closed'),
        ("(a)\nword", "f:2: 'word' stands outside"),
        ("(" * 1_000_000, "f:1: lists nest deeper than the limit of 64"),
    ],
    ids=["open", "close", "quote", "atom", "depth"],
)
def test_errors_name_the_line(text, message):
    with pytest.raises(DataError, match=message):
        list(parse(text, "f"))


def test_nesting_up_to_the_limit_is_read():
    assert len(list(parse("(" * MAX_DEPTH + ")" * MAX_DEPTH, "f"))) == 1
