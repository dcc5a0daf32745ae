import warnings

import pytest

from kyusu import DataError, KyusuWarning
from kyusu.text.reading import Decoding, read_text
from support import JAPANESE

SAMPLES = {
    "cp932": ["猫が走る", "①髙橋さんの～", "ｺｰﾋｰを飲む", *JAPANESE[:4]],
    "euc_jp": ["猫が走る", "波〜ダッシュです", *JAPANESE[:4]],
    "iso2022_jp": ["猫が走る"],
    "utf-16": ["猫が走る", "上"],
    "utf-16-le": ["猫が走る", "plain English", "机の上", "ตากลม"],
    "utf-16-be": ["猫が走る", "plain English", "我们在图书馆"],
    "gb18030": ["今天天气很好", "我们在图书馆里讨论了经济问题。"],
    "big5": ["今天天氣很好", "臺灣的夜市有很多好吃的東西"],
    "cp874": ["วันนี้อากาศดีมาก", "ฉันชอบกินข้าวผัด"],
    "cp1252": ["It’s fine", "We’ll see", "a café in Zürich", "“Quoted” – and £5", "naïve"],
}


def read(tmp_path, data, **options):
    path = tmp_path / "in.txt"
    path.write_bytes(data)
    return read_text(path, Decoding(errors="replace", **options))


@pytest.mark.parametrize("n_lines", [1, 300])
@pytest.mark.parametrize(
    ("encoding", "line"), [(name, line) for name, lines in SAMPLES.items() for line in lines]
)
def test_encoding_is_detected_with_a_note(tmp_path, encoding, line, n_lines):
    text = f"{line}\n" * n_lines
    with pytest.warns(KyusuWarning, match="read as"):
        assert read(tmp_path, text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "cp932", "euc_jp"])
@pytest.mark.parametrize("line", ["猫が走る", "机の上にある本を読みました。"])
def test_line_without_an_end(tmp_path, encoding, line):
    with pytest.warns(KyusuWarning, match="read as"):
        assert read(tmp_path, line.encode(encoding), words={"走る"}) == f"{line}\n"


@pytest.mark.parametrize("line", ["é", "Привет", "a\0b", "猫が\0走る", "a\1b", "\x1b[1mbold", "🍣"])
@pytest.mark.parametrize("end", ["", "\n"])
def test_utf8_is_never_taken_for_anything_else(tmp_path, line, end):
    with warnings.catch_warnings(action="error"):
        assert read(tmp_path, f"{line}{end}".encode()) == f"{line}\n"


def test_long_ascii_opening_does_not_hide_the_encoding(tmp_path):
    text = "plain words\n" * 9000 + "猫が走る\n"
    with pytest.warns(KyusuWarning, match="cp932"):
        assert read(tmp_path, text.encode("cp932")) == text


def test_unsafe_guess_is_refused_and_a_lexicon_settles_it(tmp_path):
    data = "東京大学\n".encode("euc_jp")
    with pytest.raises(DataError, match=r"could be .*--encoding"):
        read(tmp_path, data)
    assert read(tmp_path, data, encoding="EUC-JP") == "東京大学\n"
    with pytest.warns(KyusuWarning, match="euc_jp"):
        assert read(tmp_path, data, words={"東京", "大学"}) == "東京大学\n"


def test_both_tildes_of_euc_jp_are_read_as_iconv_reads_them(tmp_path):
    assert read(tmp_path, b"\xa1\xc1\x8f\xa2\xb7~\n", encoding="euc-jp") == "\u301c\uff5e~\n"


@pytest.mark.parametrize(
    ("data", "errors"),
    [
        ("東京大学\n".encode("euc_jp"), "strict"),
        ("猫が走る\n".encode("cp932"), "strict"),
        ("猫が走る\n".encode() + b"\xff\n", "strict"),
        ("猫が走る\n".encode() + b"\xff\n", "replace"),
    ],
)
def test_every_message_gives_the_remedy_of_its_caller(tmp_path, data, errors):
    (tmp_path / "in").write_bytes(data)
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises((DataError, KyusuWarning), match=r"save it anew$"),
    ):
        read_text(tmp_path / "in", Decoding(errors=errors, remedy="save it anew"))
