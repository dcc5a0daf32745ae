import codecs
import warnings

import pytest

from kyusu import DataError, KyusuWarning
from kyusu.text.encodings import canonical_name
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


@pytest.mark.parametrize(
    ("names", "data", "text"),
    [
        ("euc-jp ujis x-euc-jp", b"\xad\xa1\xad\xea\xfc\xe2\xa1\xc1", "①㈱髙\u301c"),
        ("euc-jp", b"\xf5\xa1\x8f\xf3\xf3\x8f\xf4\xfb", "\ue000ⅰ髙"),
        ("cp51932 windows-51932", b"\xad\xa1\xfc\xe2\xa1\xc1\xa1\xdd", "①髙\uff5e\uff0d"),
        ("eucJP-ms EUC-JP-MS eucjp-win", b"\xad\xa1\x8f\xf4\xfb\xa1\xc1", "①髙\uff5e"),
        ("eucJP-open", b"\xf5\xa1\xfc\xe2\x8f\xfe\xfe", "\ue000\ue2d3\ue757"),
        ("shift_jis Shift-JIS x-sjis", b"\x87\x40\xfb\xfc\xf0\x40\x81\x60", "①髙\ue000\u301c"),
        ("cp932 Windows-31J SJIS-win", b"\x87\x40\x81\x60", "①\uff5e"),
        ("iso-2022-jp jis cp50221", b"\x1b$B-!|b\x1b(I1\x1b(B", "①髙ｱ"),
        ("gb2312 gbk", "朱镕基😀".encode("gb18030"), "朱镕基😀"),
        ("big5", "裏".encode("cp950"), "裏"),
        ("euc-kr", "똠방".encode("cp949"), "똠방"),
    ],
)
def test_vendor_characters(tmp_path, names, data, text):
    for name in names.split():
        with warnings.catch_warnings(action="error"):
            assert read(tmp_path, data + b"\n", encoding=name) == f"{text}\n"
        assert canonical_name(canonical_name(name)) == canonical_name(name)
        assert codecs.lookup(canonical_name(name))


@pytest.mark.parametrize(
    ("code", "text"), [(b"\xad\xa1", "①"), (b"\xfc\xe2", "髙"), (b"\xf5\xa1", "\ue000")]
)
def test_euc_jp_is_detected_with_vendor_characters(tmp_path, code, text):
    with pytest.warns(KyusuWarning, match="read as euc_jp") as notes:
        assert read(tmp_path, code + "の猫が走る\n".encode("euc_jp")) == f"{text}の猫が走る\n"
    assert len(notes) == 1


@pytest.mark.parametrize(
    ("encoding", "bad", "text"),
    [
        *(("euc_jp", bad, "猫が走る") for bad in (b"\xa9\xa1", b"\x8f\xa1\xa1", b"\xff", b"\xa9")),
        *(("cp932", bad, "猫が走る") for bad in (b"\x85\x94", b"\x85\x41", b"\xff", b"\x85")),
        ("cp932", b"\x85\x94", "Linuxが走る"),
        ("shift_jis", b"\xeb\x94", "猫が走る"),
        ("euc_jis_2004", b"\x8f\xa2\xa1", "猫が走る"),
        ("gb2312", b"\x84\x32\x81\x30", "我们在图书馆"),
        ("gb18030", b"\xce", "我们在图书馆"),
        ("big5", b"\x81\xa4", "今天天氣很好"),
        ("euc_kr", b"\xc9\xb0", "비가 온다"),
        ("utf-16-le", b"\0\xd8", "猫が走る"),
    ],
)
def test_a_bad_character_leaves_the_rest_alone(tmp_path, encoding, bad, text):
    line, end = text.encode(encoding), "\n".encode(encoding)
    data = line + bad + line + end + line + bad + end + line + end
    with pytest.warns(KyusuWarning, match="bad bytes"):
        lines = read(tmp_path, data, encoding=encoding).splitlines()
    assert lines == [f"{text}\ufffd{text}", f"{text}\ufffd", text]


def test_damage_in_iso_2022_stays_in_its_place(tmp_path):
    with pytest.warns(KyusuWarning, match="bad bytes"):
        text = read(tmp_path, b"\x1b$B)!G-$\x1b(Bcat\n", encoding="iso-2022-jp")
    assert text == "\ufffd猫\ufffdcat\n"
    with pytest.raises(DataError, match="not valid iso2022"):
        read(tmp_path, b"a\n\x1b$" + b"1" * 9, encoding="iso-2022-jp")
