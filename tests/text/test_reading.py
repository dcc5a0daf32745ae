import bz2
import codecs
import gzip
import lzma
import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu import DataError, KyusuWarning, OptionError
from kyusu.text import reading
from kyusu.text.reading import Decoding, decode_blocks, read_lines, read_text

LINES = ["猫が走る", "", "犬も走る"]
TEXT = "猫が走る\n\n犬も走る\n"


def decode(data, size=1 << 15, **options):
    chunks = [data[at : at + size] for at in range(0, len(data), size)]
    return [
        line
        for block in decode_blocks(chunks, "in.txt", Decoding(**options), can_wait=False)
        for line in block.lines()
    ]


@pytest.mark.parametrize("size", [1, 2, 7, 1000])
@pytest.mark.parametrize(
    "text",
    [TEXT, TEXT[:-1], "\ufeff" + TEXT, TEXT.replace("\n", "\r\n"), TEXT.replace("\n", "\r")],
    ids=["clean", "no-last-end", "bom", "crlf", "cr"],
)
def test_line_ends_and_marks_wherever_the_chunks_end(text, size):
    assert decode(text.encode(), size) == LINES


@pytest.mark.filterwarnings("ignore::kyusu.KyusuWarning")
@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "cp932", "euc-jp", "iso-2022-jp"])
def test_characters_cut_between_chunks(encoding, size):
    assert decode(TEXT.encode(encoding), size) == LINES
    assert decode(TEXT.encode(encoding), size, encoding=encoding) == LINES


@pytest.mark.parametrize("data", [b"", codecs.BOM_UTF8])
def test_nothing_gives_no_lines(data):
    assert decode(data) == []


def test_only_cr_and_lf_end_a_line():
    line = "a\0b\x0bc\x0cd\x1ce\x85f\u2028g"
    assert decode(f"{line}\n".encode()) == [line]


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_file_is_unpacked_and_a_cut_one_refused(tmp_path, compress):
    path = tmp_path / "text"
    path.write_bytes(compress(TEXT.encode()))
    assert list(read_lines(path, Decoding())) == list(enumerate(LINES, 1))
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(DataError, match="cut short or damaged"):
        read_text(path, Decoding())


def test_bad_byte_is_replaced_refused_or_skipped():
    data = "猫が走る\n犬".encode() + b"\xff" + "も走る\n鳥\n".encode()
    with pytest.warns(KyusuWarning, match=r"in\.txt:2: bad bytes"):
        assert decode(data, errors="replace") == ["猫が走る", "犬\ufffdも走る", "鳥"]
    with pytest.raises(DataError, match=r"in\.txt:2: "):
        decode(data, errors="strict")
    with pytest.warns(KyusuWarning, match="skipped lines 2,"):
        assert decode(data, errors="skip") == ["猫が走る", "", "鳥"]


def test_line_past_the_limit_is_named(monkeypatch):
    monkeypatch.setattr(reading, "MAX_LINE_BYTES", 100)
    with pytest.raises(DataError, match=r"in\.txt:2: the line is longer"):
        decode(b"a\n" + b"b" * 200 + b"\n", 16)


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", ""])
def test_unknown_encoding(name):
    with pytest.raises(OptionError, match="unknown encoding"):
        decode(b"a\n", encoding=name)


@given(st.binary(max_size=60), st.integers(1, 20))
def test_any_bytes_named_as_utf8_read_as_python_reads_them(data, size):
    data = b"x" + data.replace(codecs.BOM_UTF8, b"") + b"x"
    with warnings.catch_warnings(action="ignore"):
        lines = decode(data, size, encoding="utf-8", errors="replace")
    assert lines == re.split("\r\n|\r|\n", data.decode(errors="replace"))


@given(st.binary(max_size=60), st.integers(1, 20))
def test_any_bytes_give_lines_or_advice(data, size):
    with warnings.catch_warnings(action="ignore"):
        try:
            lines = decode(data, size, errors="replace")
        except DataError as error:
            assert "--encoding" in str(error)
        else:
            assert not re.search("[\r\n\ud800-\udfff]", "".join(lines))
