import codecs
import itertools

from hypothesis import given
from hypothesis import strategies as st

from kyusu.text._bytes import count_lines, has_bom, is_utf8

EDGE_BYTES = b"\0A\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xe1\xec\xed\xef\xf0\xf4\xf5\xff"


def test_is_utf8_agrees_with_python_alone_and_within_a_long_text():
    filler = "猫a".encode() * 9
    for length in range(5):
        for data in map(bytes, itertools.product(EDGE_BYTES, repeat=length)):
            is_valid = data.decode(errors="ignore").encode() == data
            assert is_utf8(data) == is_utf8(filler + data + filler) == is_valid, data


@given(st.lists(st.sampled_from([b"\n", b"\n" * 300, b"a" * 47, b"\xef\xbb", b"\xbf"])))
def test_lines_and_marks_are_found_as_python_finds_them(pieces):
    data = b"".join(pieces)
    assert count_lines(data) == data.count(b"\n")
    assert has_bom(data) == (codecs.BOM_UTF8 in data)
