import numpy as np
import pytest

import kyusu as api
import samples
from kyusu.adaptation.program import Program
from kyusu.lexicon.build import read_dictionary
from small_mecab import write_sources
from support import JAPANESE
from toy_corpus import japanese, tagged


def saved(tmp_path, text, name="examples.txt"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def test_one_line_mends_ipadic_and_little_else(kyusu, tmp_path):
    examples = saved(tmp_path, "外国 人 参政 権\n推し活 に はまる\n猫 が 走る\n")
    report = kyusu("train", examples, "--adapt", "ipadic", "-o", tmp_path / "m").stdout
    assert report.splitlines() == [
        f"{examples}:1: now right: 人 参政 権 (was 人参 政権)",
        f"{examples}:2: now right: 推し活 (was 推し 活)",
        "added: 推し活",
        "right: 3 of 3 examples; before: 1",
    ]
    mended, plain = api.Analyzer(tmp_path / "m"), api.Analyzer()
    for text in "政府は外国人参政権を認めない", "永住外国人参政権の問題", "これが外国人参政権だ。":
        assert "外国 人 参政 権" in " ".join(mended.words(text))
    assert mended("最近の推し活グッズ")[2].features[:2] == ("名詞", "一般")
    others = ["人参を食べる", "新政権が発足した", *JAPANESE[:2], *JAPANESE[3:]]
    text = "".join(f"{line}\n" for line in others)
    for name in "mecab", "chasen", "yomi":
        runs = (kyusu("analyze", "-O", name, *d, stdin=text) for d in ([], ["-d", tmp_path / "m"]))
        assert len({run.stdout for run in runs}) == 1
    assert plain.words("外国人参政権") == ["外国", "人参", "政権"]


@pytest.fixture
def small(tmp_path):
    return write_sources(tmp_path / "small")


def test_tags_readings_and_the_forms_of_a_new_verb(small, tmp_path):
    examples = """\
空\t名詞,一般,*,*,*,*,空,カラ,カラ
へ\t助詞,格助詞,*,*,*,*,へ,ヘ,エ
EOS
珈琲\t名詞,固有名詞,組織,*,*,*,珈琲,カフェ,カフェ
EOS
泳ぐ\t名詞,一般,*,*,*,*,泳ぐ,オヨグ,オヨグ
EOS
置く\t動詞,自立,*,*,五段,基本形,置く,オク,オク
EOS
"""
    result = api.adapt(saved(tmp_path, examples), small)
    assert all(outcome.is_right and not outcome.was_right for outcome in result.outcomes)
    assert str(result.outcomes[0]).endswith("空/名詞-一般/カラ (was 空/名詞-一般/ソラ)")
    assert result.added == ["珈琲", "泳ぐ", "置く"]
    analyzer = result.analyzer
    assert analyzer("空")[0].reading == "カラ"
    assert analyzer("珈琲")[0].features == (
        *["名詞", "固有名詞", "組織", "*", "*", "*", "珈琲", "カフェ", "カフェ"],
    )
    assert [(t.lemma, t.conjugation_form) for t in analyzer("置か")] == [("置く", "未然形")]


def test_right_examples_change_nothing(small, tmp_path):
    result = api.adapt(saved(tmp_path, "星空 へ 行く\nABC へ\n"), small)
    before, after = (
        read_dictionary(a._engine.file) for a in (api.Analyzer(small), result.analyzer)
    )
    assert after.words == before.words and after.settings == before.settings
    assert np.array_equal(after.connections.costs, before.connections.costs)
    assert result.report() == ["right: 2 of 2 examples; before: 2"]


def test_each_failure_has_its_reason(small, tmp_path):
    examples = saved(tmp_path, "星 空 へ\n星空 へ\n")
    wrong = [outcome for outcome in api.adapt(examples, small).outcomes if not outcome.is_right]
    assert len(wrong) == 1
    assert wrong[0].reason == f"{examples}:{3 - wrong[0].line} has these words the other way"

    examples = saved(tmp_path, "星空/名詞 へ/助詞 行く/動司\n")
    assert api.adapt(examples, small).outcomes[0].reason == "the dictionary has no tag 動司"
    with pytest.warns(api.KyusuWarning, match="0 of 1"):
        api.train(examples, adapt=small)


def test_another_tag_set_gives_its_words_alone(small, tmp_path):
    with pytest.warns(api.KyusuWarning, match="only its words"):
        result = api.adapt(saved(tmp_path, "星/NOUN 空/NOUN へ/ADP\n"), small)
    assert result.analyzer.words("星空へ行く") == ["星", "空", "へ", "行く"]


@pytest.mark.parametrize(
    "options",
    [
        {"unknown": "rules", "estimator": "crf"},
        {"unknown": "poc", "reviser": "linear", "tagger": "maxent"},
        {"markov": "interpolated"},
    ],
)
@pytest.mark.parametrize("n_more", [0, 250])
def test_a_trained_model_keeps_its_stages(options, n_more, tmp_path):
    """With many sentences, the shared costs are learned too."""
    model = tmp_path / "m.kyusu"
    trained = api.train(japanese(100, 0), model, recipe="generic", **options)
    examples = japanese(n_more, 3)
    examples.sentences += tagged("海老/名詞 は/助詞 まだ/副詞 ある/動詞", spaced=False).sentences
    result = api.adapt(examples, model)
    assert "海老" in result.added and result.analyzer.words("先生は海老") == ["先生", "は", "海老"]
    assert result.analyzer._engine.file.sections().keys() == trained._engine.file.sections().keys()
    before, after = (api.evaluate(japanese(50, 1), a)["all"].f for a in (trained, result.analyzer))
    assert after >= before - 2


def test_a_sample_moves_words_that_it_does_not_have(tmp_path):
    """The dictionary prefers its compounds, and the corpus never does."""
    parts = "山川海空星月花雪森島"
    compounds = [a + b for a in parts for b in parts]
    rows = [(word, 3000) for word in (*parts, *compounds)]
    words = "".join(f"{w},1,1,{cost},名詞,一般,*,*,*,*,{w},ア,ア\n" for w, cost in rows)
    folder = write_sources(
        tmp_path / "d", {"words.csv": words + "へ,3,3,0,助詞,*,*,*,*,*,へ,ヘ,エ\n"}
    )
    sample = "".join(f"{a} {b} へ\n" for a, b in compounds[:70]) * 8
    analyzer = api.adapt(saved(tmp_path, sample), folder).analyzer
    assert api.Analyzer(folder).words("島森へ") == ["島森", "へ"]
    assert analyzer.words("島森へ") == ["島", "森", "へ"]


def test_a_chasen_dictionary_keeps_its_format(kyusu, tmp_path):
    samples.write_sources(tmp_path)
    tiny = tmp_path / "chasen"
    kyusu("train", saved(tmp_path, "森花 を 見る\n"), "--adapt", tiny, "-o", tmp_path / "m")
    before, after = (
        kyusu("analyze", "-d", d, stdin="森花を見る").stdout for d in (tiny, tmp_path / "m")
    )
    assert after.startswith("森花\t") and after.endswith(before[before.index("を\t") :])


def test_training_options_are_refused(kyusu, tmp_path):
    options = "--adapt", "ipadic", "--reviser", "linear", "-o", tmp_path / "m"
    assert "--adapt" in kyusu("train", saved(tmp_path, "猫 だ\n"), *options, status=2).stderr


def test_the_program_spares_the_weighty_variable():
    program = Program({"rare": 1.0, "common": 9.0}.__getitem__)
    assert program.demand({"rare": 1, "common": -1}, 1000, 1e9)
    assert not program.demand({"rare": 1, "common": -1}, 900, 1e9)
    program.solve()
    assert program.changes == pytest.approx({"rare": 900, "common": -100})
    program.demand({"common": 1}, 1000, 9)
    program.solve()
    assert program.changes["common"] < 0
