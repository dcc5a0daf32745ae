import pytest

from kyusu import Analyzer
from tiny_chasen import TINY, copy_tiny


@pytest.fixture
def analyze(kyusu):
    def run(text, *arguments, folder=TINY):
        return kyusu("analyze", "-d", folder, *arguments, stdin=text).stdout

    return run


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("chasen", "ヴ\t\t\t未知語\t\t\n見\tミ\t見る\t動詞-自立\t一段\t連用形\nEOS\n"),
        (
            "chasen-e",
            "ヴ\t未知語\t\t名詞-サ変接続 3 * 0 * 0\n"
            "見\tミ\t見る\t動詞-自立 9 一段 1 連用形 2\nEOS\n",
        ),
        ("chasen-c", "ヴ\t\t\t3 0 0\n見\tミ\t見る\t9 1 2\nEOS\n"),
        (
            "chasen-d",
            "[morph(1,0,3,30100,'ヴ','未知語','',未知語,NIL,0,0,'0',30000,[100],[0]),"
            "morph(2,3,6,31400,'見','ミ','見る','動詞'-'自立',NIL,一段,連用形,'0',800,[500],[1])].\n",
        ),
        (
            "chasen-v",
            "*  0   0   0     0 \t\t\t\tBOS/EOS NIL 0 0 0 0  \n"
            "*  1   0   3 30100 ヴ\t未知語\t未知語\t\t未知語 NIL 0 0 0 30000 0 100\n"
            "*  2   3   6 31400 見\tミ\tミ\t見る\t動詞-自立 NIL 一段 連用形 0 800 1 500\n"
            "*  3   6   6 32300 \t\t\t\tBOS/EOS NIL 0 0 0 0 2 900\nEOS\n",
        ),
    ],
)
def test_built_in_formats(analyze, name, expected):
    assert analyze("ヴ見", "-O", name) == expected


@pytest.mark.parametrize(
    ("text", "template", "expected"),
    [
        ("開き", "%y %Y %y0 %A0 %M", "ヒラキ ヒラク {ヒラ/ア}キ {ヒラ/ア}ク 開く"),
        (
            "森",
            "%P/ %P2- %H %H2 %H9 %BB",
            "名詞/固有名詞/地域 名詞-固有名詞 名詞 固有名詞 地域 地域",
        ),
        ("猫を", "%i|%I-|%B-|%?I(a)(b)%?B/c/d/;", "動物, 小|動物, 小|一般|ac;|-|-|bd;"),
        ("見ヴ", "%?T{%t}{-}%?U/u/k/%U(%m)%T*,", "1k見一段,-u未知語*,"),
        ("猫パン庭ヴ", "%r ()", "猫(ネコ)パン庭ヴ"),
        ("太郎", "[%8m][%-4h][%.4m]", "[  太郎][6   ][太]"),
        ("%s", r"%m%%\t\q", "%%\tqs%\tq"),
        ("猫  を", "%ps-%pe ", "0-3 5-8 "),
    ],
)
def test_escapes(analyze, text, template, expected):
    assert analyze(text, "-F", template) == expected + "\n"


def test_ruby_leaves_out_what_word_and_reading_share(analyze, tmp_path):
    added = "(品詞 (名詞 一般)) ((見出し語 (アカ玉ネギ 1)) (読み アカタマネギ))"
    folder = copy_tiny(tmp_path, words=added)
    assert analyze("アカ玉ネギ", "-F", "%r[|]", folder=folder) == "アカ[玉|タマ]ネギ\n"


def test_detailed_formats_list_every_tied_word(analyze, tmp_path):
    folder = copy_tiny(tmp_path, words="(品詞 (名詞 一般)) ((見出し語 (庭 1000)) (読み ニワ))")
    lines = analyze("庭", "-O", "chasen-v", folder=folder).splitlines()
    assert [line[:4] for line in lines] == ["*  0", "*  1", "   2", "*  3", "EOS"]
    assert lines[3].endswith(" 1,2 100,100")


@pytest.mark.parametrize("template", ["%z", "%", "%U(%m", "%?T/a/", "%?Z/a/b/", "%99999m", "%pp"])
def test_a_bad_template_is_a_wrong_call(kyusu, template):
    assert "template" in kyusu("analyze", "-d", TINY, "-F", template, status=2).stderr


def test_the_rc_file_sets_the_default_output(analyze, tmp_path):
    rc = r'(OUTPUT_FORMAT "%m/%H\n") (BOS_STRING "<%S>\n") (EOS_STRING "end\n")'
    folder = copy_tiny(tmp_path, rc)
    assert analyze("猫を", folder=folder) == "<猫を>\n猫/名詞\nを/助詞\nend\n"
    assert analyze("猫", "-B", "", "-E", r".\n", folder=folder) == "猫/名詞\n.\n"


def test_user_words_have_no_details(analyze, tmp_path):
    words = tmp_path / "words.csv"
    words.write_text("星空,名詞-一般,ホシゾラ\n", "utf-8")
    assert analyze("星空", "-u", words, "-F", "%Y0 %P- %t %I-") == "ホシゾラ 名詞-一般 0 -\n"


def test_touching_words_of_a_listed_pos_merge(analyze, tmp_path):
    folder = copy_tiny(tmp_path, "(COMPOSIT_POS ((名詞 数)) ((名詞 サ変接続) (名詞 一般)))")
    found = analyze("一二 一猫花", "-F", "%m %y %a %h %c;", folder=folder)
    assert found == "一二 イチニ イチニ 4 1400;一 イチ イチ 4 700;猫花 ネコハナ ネコハナ 3 2000;\n"


def test_spaces_become_tokens(tmp_path):
    analyzer = Analyzer(copy_tiny(tmp_path, "(SPACE_POS (記号 空白))"))
    assert analyzer.words(" 猫 \tを ") == [" ", "猫", " \t", "を", " "]
    assert [token.pos for token in analyzer(" ")] == [("記号", "空白")]


def test_compounds_are_split_on_request(analyze, tmp_path):
    folder = copy_tiny(tmp_path, '(OUTPUT_COMPOUND "SEG")')
    assert analyze("花猫を見開き", "-O", "wakati") == "花猫 を 見開き \n"
    found = analyze("花猫を見開き", "-F", "%m %M %h %f;", folder=folder)
    assert found == "花 花 2 0;猫 猫 6 0;を を 10 0;見 見る 9 2;開き 開く 9 2;\n"
