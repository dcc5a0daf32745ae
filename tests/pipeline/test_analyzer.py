import gc
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from kyusu import Analyzer, OptionError
from support import JAPANESE, OTHER_SCRIPTS, analyzer_of, animal_dictionary, save_model, surfaces

TEXTS = (JAPANESE + OTHER_SCRIPTS) * 40
TRICKY = "猫がハﾊﾟｰ\u309a\u3099\u200d👩🚀🇫\ufe0f\U000e0100 \u3000\t\r\n\0㌔…゛´㍿aＡ1ﷺ\ud800"


@pytest.fixture(scope="module")
def analyzers():
    return {name: Analyzer(normalize=name) for name in ("none", "marks", "nfkc")}


@pytest.fixture(scope="module")
def analyzer(analyzers):
    return analyzers["marks"]


def test_fields_of_a_token(analyzer):
    _, verb, _, unknown = analyzer("猫 走った xyzzy")
    assert (verb.surface, verb.start, verb.end, verb.unknown) == ("走っ", 2, 4, False)
    assert (verb.pos, verb.lemma, verb.reading) == (("動詞", "自立"), "走る", "ハシッ")
    assert (verb.conjugation_type, verb.conjugation_form) == ("五段・ラ行", "連用タ接続")
    assert (unknown.unknown, unknown.lemma, unknown.reading) == (True, None, None)


def test_tokens_outlive_the_next_call_and_the_analyzer(tmp_path):
    analyzer = Analyzer(save_model(tmp_path / "model", animal_dictionary()))
    tokens = analyzer("猫が", [(1, 2, "made,up")])
    analyzer("犬" * 1000, [(0, 2, "other,words")])
    del analyzer
    gc.collect()
    assert [token.pos for token in tokens] == [("名詞", "一般"), ("made", "up")]


def test_offsets_count_code_points(analyzer):
    offsets = {t.surface: (t.start, t.end) for t in analyzer("寿司🍣を𠮷田さんと食べた")}
    assert (offsets["🍣"], offsets["を"], offsets["さん"]) == ((2, 3), (3, 4), (6, 8))


@pytest.mark.parametrize("normalize", ["none", "marks", "nfkc"])
@given(st.text() | st.text(st.sampled_from(TRICKY), max_size=12))
def test_tokens_cover_all_but_white_space(analyzers, normalize, text):
    analyzer = analyzers[normalize]
    tokens, end = analyzer(text), 0
    for token in tokens:
        assert end <= token.start < token.end
        assert text[token.start : token.end] == token.surface
        assert not text[end : token.start].strip()
        end = token.end
    assert not text[end:].strip()
    assert analyzer.words(text) == surfaces(tokens)
    assert analyzer.nbest(text, 2)[0] == tokens
    if normalize != "none":
        ends = {cluster.end() for cluster in regex.finditer(r"\X", text)}
        assert {token.end for token in tokens} <= ends


@pytest.mark.parametrize("word", ["👩\u200d🚀", "🇫🇷", "葛\U000e0100飾", "ハ\u309aン"])
def test_cluster_stays_whole(analyzer, word):
    assert word in analyzer.words(f"その{word}を")


def test_decomposed_and_narrow_words_are_found(analyzers):
    assert analyzers["marks"]("ハ\u309aン")[0].lemma == "パン"
    assert analyzers["none"]("ハ\u309aン")[0].lemma != "パン"
    tokens = analyzers["nfkc"]("ﾊﾟﾝとｺｰﾋｰ")
    assert surfaces(tokens) == ["ﾊﾟﾝ", "と", "ｺｰﾋｰ"]
    assert [token.lemma for token in tokens] == ["パン", "と", "コーヒー"]
    lemmas = {token.surface: token.lemma for token in analyzers["nfkc"]("えっ…㌔単位？")}
    assert (lemmas["㌔"], "".join(lemmas)) == ("キロ", "えっ…㌔単位？")


def test_tag_keeps_the_given_words(analyzer):
    words = ["東京都", "に", "New York", "が", "ある"]
    tokens = analyzer.tag(words)
    assert surfaces(tokens) == words
    assert tokens[-1].pos[0] == "動詞"


@pytest.mark.parametrize("threads", [1, 3])
def test_pipe_keeps_the_order(analyzer, threads):
    assert list(analyzer.pipe(iter(TEXTS), threads)) == [analyzer(text) for text in TEXTS]


def test_threads_share_an_analyzer(analyzer):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(analyzer, TEXTS)) == [analyzer(text) for text in TEXTS]


def test_pickled_analyzer_works_in_another_process_and_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_model("model", animal_dictionary())
    pickled = pickle.dumps(Analyzer("model", ["猫犬"], normalize="nfkc"))
    script = "import pickle, sys; print(ascii(pickle.load(sys.stdin.buffer).words('猫犬１,２')))"
    output = subprocess.check_output([sys.executable, "-c", script], input=pickled, cwd="/")
    assert output.decode().strip() == ascii(["猫犬", "１,２"])


def test_pickles_of_tokens_paths_and_models(analyzer):
    paths = analyzer.nbest(JAPANESE[0], 2)
    restored = pickle.loads(pickle.dumps(paths))
    assert restored == paths
    assert (restored[1].cost, restored[1][0].pos) == (paths[1].cost, paths[1][0].pos)
    assert len(pickle.dumps(analyzer)) < 1000
    in_memory = pickle.loads(pickle.dumps(analyzer_of(animal_dictionary())))
    assert in_memory("犬")[0].reading == "イヌ"


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda a: a(b"bytes"), TypeError),
        (lambda a: a.words(None), TypeError),
        (lambda a: a.pipe("one text"), TypeError),
        (lambda a: a.tag("one text"), TypeError),
        (lambda a: a.tag(["猫", ""]), OptionError),
        (lambda a: a.pipe([], 0), OptionError),
        (lambda a: a.nbest("猫", 0), OptionError),
        (lambda a: a.all_tokens("猫", theta=float("nan")), OptionError),
        (lambda a: a("猫", [(0, 2)]), OptionError),
        (lambda a: a("猫が走る", [(0, 2), (1, 3)]), OptionError),
        (lambda a: Analyzer(normalize="nfd"), OptionError),
    ],
)
def test_wrong_call_leaves_the_analyzer_usable(analyzer, call, error):
    with pytest.raises(error):
        call(analyzer)
    assert analyzer.words("猫が") == ["猫", "が"]
