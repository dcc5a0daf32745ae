import itertools
import shutil

import pytest

from kyusu import Analyzer
from kyusu.errors import DataError, KyusuWarning
from kyusu.lexicon.chasen import automaton
from kyusu.lexicon.chasen.chasenrc import read_chasenrc
from kyusu.lexicon.chasen.reader import read_chasen
from tiny_chasen import TINY, copy_tiny


@pytest.fixture(scope="module")
def analyzer():
    return Analyzer(TINY)


def test_features_are_in_ipadic_order():
    words = read_chasen(TINY).words
    rows = dict(zip(words.surfaces, words.features, strict=True))
    assert rows["見よう"] == "動詞,自立,*,*,一段,意志形,見る,ミヨウ,ミヨー"
    assert rows["開き"] == "動詞,自立,*,*,五段,連用形,開く,ヒラキ,ヒラキ"
    assert rows["みい"] == "動詞,自立,*,*,一段,連用形,見る,ミイ,ミー"
    assert rows["庭"] == "名詞,一般,*,*,*,*,庭,*,*"
    costs = dict(zip(words.surfaces, words.costs, strict=True))
    assert (costs["今日"], costs["一"], costs["見"]) == (1000, 700, 800)


def test_words_that_look_like_syntax_stay_text(analyzer):
    assert [token.reading for token in analyzer('*"(,')] == ["*", '"', "(,"]


@pytest.mark.parametrize(
    ("text", "kind"),
    [("太郎と森", "人名"), ("猫と森", "地域"), ("猫の一森", "人名"), ("花の一森", "地域")],
)
def test_rules_see_two_and_three_words_back(analyzer, text, kind):
    assert analyzer(text)[-1].pos == ("名詞", "固有名詞", kind)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("猫を見る", 100 + 1000 + 50 + 100 + 20 + 800 + 100),  # a rule that names both words
        ("猫を開く", 100 + 1000 + 50 + 100 + 500 + 800 + 100),
        ("一二", 100 + 700 + 10 + 700 + 100),  # a rule without a cost
        ("をと", 500 + 100 + 10000 + 100 + 100),  # an undefined connection
    ],
)
def test_the_last_matching_rule_sets_the_cost(analyzer, text, cost):
    assert analyzer.nbest(text, 1)[0].cost == cost


def test_the_pruning_search_agrees_with_the_whole_lattice(kyusu):
    pieces = ["太郎", "と", "森", "猫", "の", "一", "花", " ", "ヴ"]
    text = "".join("".join(words) + "\n" for words in itertools.product(pieces, repeat=4))
    pruned = kyusu("analyze", "-d", TINY, "-F", r"%m %h %pc\n", stdin=text).stdout
    assert pruned == kyusu("analyze", "-d", TINY, "-m", "-F", r"%m %h %pc\n", stdin=text).stdout


def test_unknown_words_are_whole_runs(analyzer):
    words = ["ー", "パンパンアァ", "ab", "ＡＢ", "1", "2", "ア" * 300]
    assert analyzer.words("".join(words)) == words


def test_a_tie_goes_to_the_longest_word(tmp_path):
    added = "(品詞 (名詞 数)) ((見出し語 (一二 1410)))"
    assert Analyzer(copy_tiny(tmp_path, words=added)).words("一二") == ["一二"]


def test_a_forbidden_connection_is_avoided_but_loses_no_text(tmp_path):
    added = "(品詞 (名詞 一般)) ((見出し語 (をと 20000)))"
    analyzer = Analyzer(copy_tiny(tmp_path, "(DEF_CONN_COST -1)", words=added))
    assert analyzer.words("をと") == ["をと"]
    (tmp_path / "stuck").mkdir()
    stuck = copy_tiny(tmp_path / "stuck", "(DEF_CONN_COST -1)", connect="(((((*))) (((*)))) -1)")
    assert Analyzer(stuck).words("とのを") == ["と", "の", "を"]


def test_weights_multiply_costs(tmp_path):
    rc = "(CONN_WEIGHT 2) (MORPH_WEIGHT 3) (POS_COST ((名詞) 2) ((UNKNOWN) (9000 50)))"
    analyzer = Analyzer(copy_tiny(tmp_path, rc))
    assert analyzer.nbest("猫", 1)[0].cost == 200 + 6000 + 200
    assert analyzer.nbest("abcd", 1)[0].cost == 200 + 3 * (9000 + 100) + 200


@pytest.mark.parametrize("encoding", ["euc_jp", "cp932", "utf-16", "utf-8-sig"])
@pytest.mark.filterwarnings("ignore:.*read as")
def test_the_encoding_is_detected(tmp_path, encoding):
    folder = copy_tiny(tmp_path, "(UNKNOWN_POS (名詞 数))")
    (folder / "z.dic").write_text("(POS (助詞)) ((LEX 迄))", "utf-8")
    expected = read_chasen(folder)
    for file in folder.iterdir():
        file.write_text(file.read_text("utf-8"), encoding, newline="\r\n")
    found = read_chasen(folder)
    assert (found.words, found.unknown) == (expected.words, expected.unknown)


def test_an_rc_file_names_its_folder(tmp_path):
    shutil.copytree(TINY, tmp_path / "my dic")
    (tmp_path / "rc").write_text('(文法ファイル "my dic")', "utf-8")
    assert read_chasenrc(tmp_path / "rc")[:2] == (tmp_path / "my dic", tmp_path / "rc")
    assert read_chasenrc(TINY)[:2] == (TINY, None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_an_rc_file_of_any_name_is_known_by_its_contents(kyusu, tmp_path, encoding):
    shutil.copytree(TINY, tmp_path / "dic")
    (tmp_path / "my.rc").write_text('\n(GRAMMAR dic) (EOS_STRING "END")\n', encoding)
    assert kyusu("analyze", "-d", tmp_path / "my.rc", stdin="猫\n").stdout.endswith("END")


def test_an_unsupported_key_gets_a_warning(tmp_path):
    with pytest.warns(KyusuWarning, match="chasenrc:2: COST_WIDTH is ignored"):
        read_chasen(copy_tiny(tmp_path, "(COST_WIDTH 500)"))


@pytest.mark.parametrize(
    ("stem", "text", "cause"),
    [
        ("words", "(品詞 (形容詞))", r"the POS \(形容詞\) is not in grammar.cha"),
        ("words", "((見出し語 (犬 70000)))", "a cost must be a number from 0 to 65535"),
        ("words", "((見出し語 (犬 nan)))", "a cost must be a number"),
        ("words", "((読み イヌ))", "this entry has no"),
        ("words", "((見出し語 犬) (色 白))", "expected a field"),
        ("words", "(品詞 (動詞 自立)) ((見出し語 走る))", "走る conjugates"),
        ("words", "(品詞 (動詞 自立)) ((見出し語 走る) (活用型 五段))", "走る does not end in く"),
        ("words", "(品詞 (動詞)) ((見出し語 着る) (活用型 一段))", "ctypes.cha does not allow"),
        ("connect", "(((((名詞)))) 1)", "expected 2 to 16 slots"),
        ("connect", "(((((名詞))) (((名詞)))) 40000)", "a connection cost must be"),
        ("connect", "(((((動詞) 三段)) (((名詞)))) 1)", "the conjugation type 三段 is not"),
        ("grammar", "(助詞)", r"the POS \(助詞\) is defined twice"),
        ("cforms", "(三段 (基本形))", r"expected \(form ending"),
    ],
)
def test_a_bad_statement_is_named_by_file_and_line(tmp_path, stem, text, cause):
    line = next(TINY.glob(f"{stem}.*")).read_text("utf-8").count("\n") + 1
    with pytest.raises(DataError, match=rf"{stem}\.\w+:{line}: {cause}"):
        read_chasen(copy_tiny(tmp_path, **{stem: text}))


def test_a_matrix_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(automaton, "MAX_CELLS", 100)
    with pytest.raises(DataError, match=r"connect\.cha: the rules need more than the limit"):
        read_chasen(TINY)


def test_a_folder_without_sources_is_refused(tmp_path, kyusu):
    folder = copy_tiny(tmp_path)
    (folder / "words.dic").unlink()
    assert "no .dic file" in kyusu("analyze", "-d", folder, status=1).stderr


def test_an_empty_word_file_gets_a_warning(tmp_path):
    folder = copy_tiny(tmp_path)
    (folder / "more.dic").touch()
    with pytest.warns(KyusuWarning, match=r"more\.dic: this file has no entries"):
        read_chasen(folder)
