import pytest

from kyusu import Analyzer
from kyusu.errors import DataError, KyusuWarning
from small_mecab import write_sources

ROWS = '星空珈琲,名詞-固有名詞-組織,ホシゾラコーヒー\n"1,2番線",名詞,イチニバンセン\n'


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return write_sources(tmp_path_factory.mktemp("small"))


@pytest.mark.parametrize(
    ("row", "pos", "reading"),
    [
        ("星空珈琲", ("名詞", "一般"), None),
        ("星空珈琲,名詞-固有名詞-組織,ホシ", ("名詞", "固有名詞", "組織"), "ホシ"),
        (("星空珈琲", "名詞,固有名詞", "ホシ"), ("名詞", "固有名詞", "組織"), "ホシ"),
        ("星空珈琲,,,,名詞,固有名詞,組織,*,*,*,星,ホシ,ホシ", ("名詞", "固有名詞", "組織"), "ホシ"),
        ("星空珈琲,1,1,10,名詞,一般,*,*,*,*,星,ホシ,ホシ", ("名詞", "一般"), "ホシ"),
        ("星空珈琲,1,1,10", ("名詞", "一般"), None),
    ],
)
def test_each_form_of_row_wins(model, row, pos, reading):
    token = Analyzer(model, [row])("星空珈琲へ行く")[0]
    assert (token.surface, token.pos, token.reading) == ("星空珈琲", pos, reading)
    assert len(token.features) == 9


@pytest.mark.filterwarnings("ignore:.*read as")
@pytest.mark.parametrize(
    "data",
    [
        ROWS.encode("utf-8-sig"),
        ROWS.replace("\n", "\r\n\r\n").encode("cp932"),
        ROWS.encode("utf-16"),
        '備考,読み,単語\n店,ホシゾラコーヒー,星空珈琲\n,イチニバンセン,"1,2番線"\n'.encode(),
        f"単語,品詞,読み\n{ROWS},,\n".encode(),
        "星空珈琲\t名詞\tホシゾラコーヒー\n1,2番線\t名詞\tイチニバンセン".encode(),
        "星空珈琲;名詞;ホシゾラコーヒー\n1,2番線;名詞;イチニバンセン".encode(),
    ],
)
def test_files_as_spreadsheets_save_them(model, tmp_path, data):
    (tmp_path / "words.csv").write_bytes(data)
    tokens = Analyzer(model, tmp_path / "words.csv")("星空珈琲1,2番線")
    assert [token.reading for token in tokens] == ["ホシゾラコーヒー", "イチニバンセン"]


def test_spaces_around_the_word_of_a_mecab_row(model):
    assert Analyzer(model, ["星空珈琲 ,1,1,10,名詞"]).words("星空珈琲へ") == ["星空珈琲", "へ"]


def test_a_line_end_in_a_cell_below_a_header(model, tmp_path):
    (tmp_path / "words.csv").write_text('word,pos\n"星空\n珈琲",名詞\n', "utf-8")
    with pytest.raises(DataError, match="csv:2: a quote is not closed"):
        Analyzer(model, tmp_path / "words.csv")


def test_a_word_may_hold_a_space(model):
    assert Analyzer(model, ["Blue Moon"]).words("Blue Moonへ") == ["Blue Moon", "へ"]


def test_a_word_beats_the_user_words_within_it(model):
    analyzer = Analyzer(model, ["国連星空珈琲空港", "国連星空", "珈琲空港", "星空"])
    assert analyzer.words("国連星空珈琲空港へ国連星空") == ["国連星空珈琲空港", "へ", "国連星空"]


def test_a_short_word_leaves_longer_ones_whole(model):
    assert Analyzer(model, ["星"]).words("星空へ") == ["星空", "へ"]


def test_a_verb_connects_as_a_base_form(model):
    analyzer = Analyzer(model, ["呟く,動詞"])
    (path,) = analyzer.nbest("呟く", 1)
    assert path.cost - path[0].total_cost == -100


def test_a_new_pos_is_kept_with_a_warning(model):
    with pytest.warns(KyusuWarning, match="no POS 店名"):
        assert Analyzer(model, ["星空珈琲,店名"])("星空珈琲")[0].pos == ("店名",)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("月,1,1,40000,名詞", "cost 40000"),
        ("月,5,1,0,名詞", "left id 5"),
        ("月,1,6,0,名詞", "right id 6"),
        (",名詞", "empty"),
        ("月,1,abc,0,名詞", "right id 'abc'"),
        ('"月,名詞', "quote"),
    ],
)
def test_a_bad_row_is_named(model, tmp_path, row, cause):
    (tmp_path / "words.csv").write_bytes(f"星空珈琲\n\n{row}\n".encode())
    with pytest.raises(DataError, match=f"words.csv:3: .*{cause}"):
        Analyzer(model, tmp_path / "words.csv")
