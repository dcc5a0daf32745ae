"""What a listed word becomes in each kind of model, and what it leaves alone."""

import warnings

import pytest

import samples
from kyusu import Analyzer, train
from kyusu.errors import KyusuWarning
from small_mecab import FILES, write_sources

IPADIC_ROW = "星空珈琲,1292,1292,3000,名詞,固有名詞,組織,*,*,*,星空珈琲,ホシゾラ,ホシゾラ"
JUMAN = """\
星空,1,1,3000,名詞,普通名詞,*,*,星空,ほしぞら,*
国連,2,2,3000,名詞,組織名,*,*,国連,こくれん,*
へ,3,3,1000,助詞,格助詞,*,*,へ,へ,*
走る,4,5,3000,動詞,*,子音動詞ラ行,基本形,走る,はしる,*
走った,4,4,3000,動詞,*,子音動詞ラ行,タ形,走る,はしった,*
見る,4,5,3000,動詞,*,母音動詞,基本形,見る,みる,*
見た,4,3,3000,動詞,*,母音動詞,タ形,見る,みた,*
静かだ,1,5,3000,形容詞,*,ナ形容詞,基本形,静かだ,しずかだ,*
静かな,1,4,3000,形容詞,*,ナ形容詞,ダ列基本連体形,静かだ,しずかな,*
静か,1,3,3000,形容詞,*,ナ形容詞,語幹,静かだ,しずか,*
"""
UNIDIC = "".join(
    f"{surface},{ids},3000,{tag},{sound},{base},{surface},{own},{base},{sound},和,*,*,*,*,{own}"
    f"{',*' * 8}\n"
    for surface, ids, tag, base, own, sound in [
        ("星空", "1,1", "名詞,普通名詞,一般,*,*,*", "星空", "ホシゾラ", "ホシゾラ"),
        ("国連", "2,2", "名詞,固有名詞,一般,*,*,*", "国連", "コクレン", "コクレン"),
        ("へ", "3,3", "助詞,格助詞,*,*,*,*", "へ", "ヘ", "ヘ"),
        ("走る", "4,5", "動詞,一般,*,*,五段-ラ行,終止形-一般", "走る", "ハシル", "ハシル"),
        ("走っ", "4,4", "動詞,一般,*,*,五段-ラ行,連用形-促音便", "走る", "ハシッ", "ハシル"),
    ]
)


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    found = {
        name: write_sources(folder / name, {"words.csv": words})
        for name, words in {"juman": JUMAN, "unidic": UNIDIC}.items()
    }
    lines = [
        f"1\t{name}\t{name}\tPROPN\tNNP\t_\t2\tnsubj\t_\t_\n"
        f"2\t{verb}{ending}\t{verb}\tVERB\t{tag}\t_\t0\troot\t_\t_\n"
        f"3\t{noun}\t{noun}\tNOUN\tNN\t_\t2\tobj\t_\t_\n\n"
        for name, noun in [("Kim", "catalog"), ("Lee", "license"), ("Kim", "tea")]
        for verb in ("want", "lift", "list")
        for ending, tag in [("", "VB"), ("s", "VBZ"), ("ed", "VBD")]
    ]
    (folder / "en.conllu").write_text("".join(lines), "utf-8")
    train(folder / "en.conllu", folder / "en.kyusu", recipe="en")
    return found | {"en": folder / "en.kyusu", "chasen": samples.TESTS / "lexicon/chasen/tiny"}


@pytest.mark.parametrize(
    ("row", "text", "surface", "lemma", "reading"),
    [
        ("バズる,動詞,バズル", "動画がバズった", "バズっ", "バズる", "バズッ"),
        ("バズる,動詞,バズル", "動画がバズらない", "バズら", "バズる", "バズラ"),
        ("バズっ,動詞,バズッ,バズる", "動画がバズれば", "バズれ", "バズる", "バズレ"),
        (
            "バズる,,,,動詞,自立,*,*,五段・ラ行,基本形,バズる,*,*",
            "動画がバズった",
            "バズっ",
            "バズる",
            None,
        ),
        ("デレる,動詞", "動画がデレない", "デレ", "デレる", None),
        ("推し続ける,動詞", "動画が推し続けた", "推し続け", "推し続ける", None),
        ("沼する,動詞,ヌマスル", "動画が沼しない", "沼し", "沼する", "ヌマシ"),
        ("エモい,形容詞,エモイ", "動画がエモかった", "エモかっ", "エモい", "エモカッ"),
        ("えも\tエモ\t形容詞", "動画がエモくて", "エモく", "エモい", "エモク"),
        ("たぴ\tタピ\tら行五段", "動画がタピった", "タピっ", "タピる", "タピッ"),
        ("ぐぐる\tググる\t動詞一段", "動画がググない", "ググ", "ググる", "ググ"),
        (
            "えもえもだ\tエモエモだ\t形容動詞",
            "動画がエモエモな",
            "エモエモ",
            "エモエモ",
            "エモエモ",
        ),
    ],
)
def test_words_conjugate_as_those_of_ipadic(row, text, surface, lemma, reading):
    token = Analyzer(None, [row])(text)[2]
    assert (token.surface, token.lemma, token.reading) == (surface, lemma, reading)


def test_the_stem_of_a_verb_leaves_nouns_alone():
    text = "バズが起きた。バズワードとタピオカとエモーション"
    analyzer = Analyzer(None, ["バズる,動詞", "タピる,動詞", "エモい,形容詞"])
    assert analyzer(text) == Analyzer()(text)


@pytest.mark.parametrize(
    ("model", "row", "text", "features"),
    [
        (
            "juman",
            "バズる,ラ行五段,バズル",
            "バズった",
            "動詞,*,子音動詞ラ行,タ形,バズる,ばずった,*",
        ),
        ("juman", "デレる,一段動詞,デレル", "デレた", "動詞,*,母音動詞,タ形,デレる,でれた,*"),
        ("juman", "エモ,形容動詞", "エモな", "形容詞,*,ナ形容詞,ダ列基本連体形,エモだ,*,*"),
        ("juman", "エモ,形容動詞", "エモ", "形容詞,*,ナ形容詞,語幹,エモだ,*,*"),
        ("juman", "月見亭,名詞-固有名詞-組織,ツキ", "月見亭", "名詞,組織名,*,*,月見亭,つき,*"),
        (
            "unidic",
            "バズる,動詞,ばずる",
            "バズっ",
            "動詞,一般,*,*,五段-ラ行,連用形-促音便,バズル,バズる,バズっ,バズッ,バズる,バズル,*",
        ),
        ("unidic", "月見亭,nt", "月見亭", "名詞,固有名詞,一般,*,*,*,*,月見亭,月見亭,*"),
        ("en", "yeet,VERB", "yeeted", "VERB,VBD,yeet"),
        ("en", "yeet,VBD", "yeet", "VERB,VBD,yeet"),
        ("en", "Kyusu,固有名詞", "Kyusu", "PROPN,NNP,Kyusu"),
    ],
)
def test_entries_in_other_tag_sets(models, model, row, text, features):
    (token,) = Analyzer(models[model], [row])(text)
    assert ",".join(token.features).startswith(features)


def test_a_verb_conjugates_in_a_chasen_dictionary(kyusu, models, tmp_path):
    (tmp_path / "words.csv").write_text("咲く,動詞,サク\n", "utf-8")
    command = "analyze", "-d", models["chasen"], "-F", r"%M %T0 %F0 %t %f\n"
    new = kyusu(*command, "-u", tmp_path / "words.csv", stdin="咲き\n咲く\n").stdout
    assert new.replace("咲", "開") == kyusu(*command, stdin="開き\n開く\n").stdout
    assert "咲く 五段 連用形 2 2" in new


@pytest.mark.parametrize(
    ("model", "pos", "reading"),
    [
        ("juman", ("名詞", "組織名"), "ほしぞら"),
        ("unidic", ("名詞", "固有名詞", "一般"), "ホシゾラ"),
        ("en", ("PROPN", "NNP"), None),
    ],
)
@pytest.mark.parametrize("ids", ["1292,1292", "4,4"])
def test_rows_of_another_dictionary_get_new_ids(models, model, ids, pos, reading):
    row = IPADIC_ROW.replace("1292,1292", ids)
    with pytest.warns(KyusuWarning, match=r"inferred anew \(2 rows") as caught:
        analyzer = Analyzer(models[model], [row, row.replace("星空珈琲", "月見亭")])
    token = analyzer("星空珈琲")[0]
    assert (token.surface, token.pos, token.reading, len(caught)) == ("星空珈琲", pos, reading, 1)


@pytest.mark.parametrize(
    ("row", "name"),
    [
        (IPADIC_ROW, None),
        ("星空珈琲,1285,1285,3000,名詞,固有名詞,一般", None),
        ("星空珈琲,0,0,3000,名詞,固有名詞", None),
        ("星空珈琲,1,1,3000,名詞,一般,*,*,*,*,*", None),
        ("星空珈琲,1288,1288,3000,固有名詞,店,*,*,*,*,星空珈琲,ホシ,ホシ,more", None),
        ("星空珈琲,1133,1133,3000,名詞,普通名詞,*,*,星空珈琲,ほし,*", "mecab"),
    ],
)
def test_rows_that_mecab_would_use_stay_as_written(row, name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        token = Analyzer(None, [row], user_format=name).tag(["星空珈琲"])[0]
    assert (token.cost, ",".join(token.features)) == (3000, row.split(",", 4)[4])


@pytest.mark.parametrize(
    "rows",
    [
        ["東京", "走る", "の"],
        ["東京,固有名詞,とうきょう", "走る,動詞", "走り,名詞"],
        ["東京 5 ns", "走る 9 v"],
    ],
)
def test_words_that_the_dictionary_has_keep_their_entries(rows):
    text = "東京大学の学生が東京を走る。走りはいい。"
    assert Analyzer(None, rows)(text) == Analyzer()(text)


def test_a_known_word_that_loses_to_its_parts_wins_with_its_own_entry(tmp_path):
    words = FILES["words.csv"] + "星空珈琲,2,2,20000,名詞,固有名詞,組織,*,*,*,星空珈琲,ホシ,ホシ\n"
    model = write_sources(tmp_path, {"words.csv": words})
    assert Analyzer(model).words("星空珈琲へ") == ["星空", "珈琲", "へ"]
    assert Analyzer(model, ["星空珈琲"])("星空珈琲へ")[0].reading == "ホシ"


@pytest.mark.parametrize(
    ("row", "pos", "reading"),
    [
        ("東京,トウケイ", ("名詞", "固有名詞", "地域", "一般"), "トウケイ"),
        ("東京,組織", ("名詞", "固有名詞", "組織"), "トウキョウ"),
    ],
)
def test_a_list_changes_only_what_it_gives_of_a_known_word(row, pos, reading):
    token, _, longer = Analyzer(None, [row])("東京の東京大学")
    assert (token.pos, token.reading, longer.surface) == (pos, reading, "東京大学")


def test_a_listed_reading_is_chosen_among_the_known_ones(tmp_path):
    model = write_sources(tmp_path)
    assert Analyzer(model)("空へ")[0].reading == "ソラ"
    assert Analyzer(model, ["空,カラ"])("空へ")[0].reading == "カラ"


def test_a_word_without_a_cost_cuts_no_longer_word(models):
    analyzer = Analyzer(models["en"], ["cat", "ens"])
    assert analyzer.words("Kim lists catalog license cats") == [
        "Kim",
        "lists",
        "catalog",
        "license",
        "cats",
    ]
    assert Analyzer(None, ["cat"]).words("catとcatalog") == ["cat", "と", "catalog"]


def test_a_word_wins_between_others_in_a_trained_model(tmp_path):
    """No sentence of the corpus ends in a particle, so alone 海で seems dearer than it is."""
    lines = [f"{noun}\t名詞\nで\t助詞\n{verb}\t動詞\nEOS\n" for noun in "海山" for verb in "泳歩"]
    nouns = [f"{chr(0x8000 + i)}\t名詞\nEOS\n" for i in range(500)]
    lines = [*lines * 150, *nouns, *["山\t名詞\n歩\t動詞\nEOS\n"] * 3]
    (tmp_path / "corpus").write_text("".join(lines), "utf-8")
    train(tmp_path / "corpus", tmp_path / "model", recipe="generic")
    assert Analyzer(tmp_path / "model", ["海で,名詞"]).words("海で泳") == ["海で", "泳"]
