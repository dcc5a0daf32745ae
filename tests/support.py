"""What many tests share: small dictionaries made in memory, sample text, and the peers."""

import lzma
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from kyusu import Analyzer
from kyusu.lexicon.build import build_sections
from kyusu.lexicon.dictionary import Category, CharClasses, Connections, Dictionary, char_entry
from kyusu.lexicon.settings import Fields, Settings
from kyusu.lexicon.words import Words
from kyusu.model.file import ModelFile, write_model
from kyusu.pipeline.engine import Engine, EngineOptions, check_model

ROOT = Path(__file__).parents[1]
ANALYZE = [sys.executable, "-m", "kyusu", "analyze"]

JAPANESE = [
    "すもももももももものうち",
    "昨日の夕方、駅前の喫茶店で友人と珈琲を飲みました。",
    "東京都に住む外国人参政権について考える",
    "ここではきものを脱いでください",
    "新しいスマートフォンのバッテリーは３日ももたなかった！",
    "ええと、あのぅ…それはちょっと無理かもしれませんねぇ",
    "二〇二四年十二月三十一日、気温は氷点下五度だった。",
    "ヴェルディグリーズ・ポロロッカという謎の単語",
]
KOREAN = [
    "내일 이 시간에 다시 만나요.",
    "참가자는 310명 이내로 한다.",
    "아버지가 방에 들어가신다",
    "비가 와서 우리 는 집 에서 차 를 마셨다",
    "  서울역에서  KTX를 타고\t부산까지 갔습니다",
    "그 은 반지는 도 닦는 할머니의 것이었어요!",
    "쀍뷁 뚫훍 漢字와 English 3.14",
    "",
]
OTHER_SCRIPTS = [
    "The quick brown fox doesn't jump over 13 lazy dogs, does it?",
    "Pneumonoultramicroscopicsilicovolcanoconiosis is a long word.",
    "今天下午我们在图书馆里讨论了经济发展的问题。",
    "臺灣的夜市有很多好吃的東西",
    "iPhone15をＵＳＢ-Cで充電 (5V/3A) → OK★ Привет αβγ 안녕",
    "  赤い  花\t二本 ",
    "寿司🍣を𠮷田さんと食べた",
    "ｺｰﾋｰ 1,234.5円",
    "",
]


def words_of(rows):
    """Make `Words` from (surface, features, left id, right id, cost) rows."""
    words = Words()
    for row in rows:
        words.add(*row)
    return words


def char_classes(categories, members):
    """`members` maps characters to their categories' numbers, the primary one first."""
    table = np.full(max(map(ord, members)) + 2, char_entry(categories, 0, [0]), np.uint32)
    for character, numbers in members.items():
        table[ord(character)] = char_entry(categories, numbers[0], numbers)
    return CharClasses(categories, table)


def small_dictionary(rows, costs=((0,),), **settings):
    """A dictionary of `rows`, in which any other character is a dear unknown word."""
    categories = [Category("DEFAULT", length=1), Category("SPACE", group=True)]
    return Dictionary(
        words_of(rows),
        words_of((category.name, "unknown", 0, 0, 1000) for category in categories),
        char_classes(categories, {" ": [1], "\t": [1]}),
        Connections(np.array(costs, np.int16)),
        Settings(**settings),
    )


def animal_dictionary():
    return small_dictionary(
        [
            ("猫", "名詞,一般,猫,ネコ", 1, 1, 10),
            ("犬", "名詞,一般,犬,イヌ", 1, 1, 10),
            ("が", "助詞,*,が,ガ", 2, 2, 5),
            ("が", "接続詞,*,が,ガ", 1, 1, 6),
            ("走る", "動詞,自立,走る,ハシル", 1, 1, 20),
            ("1,2", '名詞,数,"1,2","イチ""ニ"', 1, 1, 20),
        ],
        [[0, 1, 9], [2, 7, 3], [1, 4, 9]],
        fields=Fields([0, 1], lemma=2, reading=3),
    )


def save_model(path, dictionary):
    write_model(path, build_sections(dictionary))
    return path


def analyzer_of(dictionary, normalize="none"):
    file = ModelFile.from_sections(build_sections(dictionary))
    check_model(file)
    return Analyzer._from_engine(Engine(file, EngineOptions(normalize)))


def surfaces(tokens):
    return [token.surface for token in tokens]


def corpus_lines(step):
    """Return every `step`th line of the raw Japanese corpus, or none where it is absent."""
    for folder in ROOT / "corpora", ROOT.parent / "shared" / "corpora":
        if (path := folder / "ja-raw" / "text.txt.xz").exists():
            return lzma.decompress(path.read_bytes()).decode().split("\n")[:-1:step]
    return []


def run_mecab(*arguments, stdin, encoding="utf-8"):
    """Return what the `mecab` program prints, or skip the test where it is not installed."""
    if shutil.which("mecab") is None:
        pytest.skip("mecab is not installed")
    command = ["mecab", "-r", "/dev/null", *map(str, arguments)]
    output = subprocess.run(command, input=stdin.encode(encoding), capture_output=True, check=True)
    return output.stdout.decode(encoding)


def mecab_library():
    """Return the path of MeCab's shared library, for natto-py, or skip the test."""
    for path in sorted(Path("/usr/lib").glob("*/libmecab.so.2")):
        return str(path)
    return pytest.skip("MeCab's library is not installed")
