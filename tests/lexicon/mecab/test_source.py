import pytest

from kyusu import Analyzer
from kyusu.errors import DataError, KyusuWarning
from kyusu.lexicon.mecab.source import read_sources
from small_mecab import WORDS, write_sources


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "euc_jp", "cp932"])
@pytest.mark.filterwarnings("ignore:.*read as")
def test_the_encoding_is_detected(tmp_path, encoding):
    saved = {"words.csv": "表層形,左,右,コスト,品詞\r\n" + WORDS.replace("\n", "\r\n\r\n")}
    found = read_sources(write_sources(tmp_path / "saved", saved, encoding))
    plain = read_sources(write_sources(tmp_path / "plain"))
    assert (found.words, found.unknown) == (plain.words, plain.unknown)


def test_a_file_with_every_field_in_quotes(tmp_path):
    rows = "".join('"{}"\n'.format(row.replace(",", '","')) for row in WORDS.splitlines())
    found = read_sources(write_sources(tmp_path / "saved", {"words.csv": rows}))
    assert found.words == read_sources(write_sources(tmp_path / "plain")).words


def test_pos_ids_and_a_matrix_that_is_not_square(tmp_path):
    dictionary = read_sources(write_sources(tmp_path))
    assert dictionary.words.pos_ids[4:8] == [8, 7, 65535, 8]
    assert dictionary.connections.costs.shape == (6, 5)
    assert dictionary.connections.costs[5, 0] == -100


@pytest.mark.filterwarnings("ignore:.*read as")
def test_both_tildes_of_euc_jp(tmp_path):
    rows = WORDS.encode("euc_jp") + b"\xa1\xc1,1,1,0,x\n\x8f\xa2\xb7,1,1,0,x\n"
    words = read_sources(write_sources(tmp_path, {"words.csv": rows}, "euc_jp")).words
    assert words.surfaces[-2:] == ["\u301c", "\uff5e"]


def test_rows_with_bad_bytes_are_skipped(tmp_path):
    rows = WORDS.encode() + b"\xe3\x81,1,1,0,x\n" + '"1,2番線",1,1,0,x\n'.encode()
    with pytest.warns(KyusuWarning, match=r"words\.csv: skipped lines 11,"):
        words = read_sources(write_sources(tmp_path, {"words.csv": rows})).words
    assert words.surfaces[-2:] == ["行く", "1,2番線"]


def test_more_than_255_entries_of_one_surface(tmp_path):
    write_sources(tmp_path, {"more.csv": "".join(f"月,1,1,{-i},x{i}\n" for i in range(300))})
    assert Analyzer(tmp_path)("月")[0].features == ("x299",)


def test_empty_ids_come_from_the_rewrite_rules(tmp_path):
    files = {
        "a.csv": "月,,,5,名詞,固有名詞\n",
        "rewrite.def": "[left rewrite]\n*,* $1\n[right rewrite]\n*,* $2\n",
        "left-id.def": "0 BOS\n1 名詞\n",
        "right-id.def": "0 BOS\n2 固有名詞\n",
    }
    words = read_sources(write_sources(tmp_path, files)).words
    assert (words.left_ids[0], words.right_ids[0]) == (1, 2)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("words.csv", WORDS + "月,1,1,40000,x\n", "11: the cost 40000"),
        ("words.csv", WORDS + "月,5,1,0,x\n", "11: the left id 5"),
        ("words.csv", WORDS + "月,1,1,,x\n", "11: the cost is empty"),
        ("words.csv", "月;1;1;0;x\n", "1: the columns are not separated by commas"),
        ("words.csv", WORDS + '月,1,1,"1,200",x\n', "11: the cost '1,200' is not a whole"),
        ("matrix.def", "", " expected the number"),
        ("matrix.def", "6 5\n0 0 1\n0 5 1\n", "3: expected a right id"),
        ("char.def", "DEFAULT 0 1 0\nSPACE 0 1 0\n0x41 LATIN\n", "3: the category LATIN"),
        ("unk.def", "KANJI,1,1,0,x\n", "1: char.def declares no"),
    ],
)
def test_a_bad_line_is_named(tmp_path, name, content, message):
    with pytest.raises(DataError, match=f"{name}:{message}"):
        read_sources(write_sources(tmp_path, {name: content}))
