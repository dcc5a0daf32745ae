import gzip
import json
import lzma

import pytest

from kyusu import DataError, KyusuWarning, OptionError
from kyusu.corpus.conllu import parse_conllu
from kyusu.corpus.reading import read_corpus
from kyusu.corpus.types import tag_indexes
from kyusu.lexicon.settings import Fields
from treebank import TREEBANK, conllu

MECAB = "猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ\nだ\t助動詞,*,*,*,特殊・ダ,基本形,だ,ダ,ダ\nEOS\n"
KNP = """\
# S-ID:1
* -1D <x>
+ -1D
猫 ねこ 猫 名詞 6 普通名詞 1 * 0 * 0 "代表表記:猫/ねこ 漢字読み:訓" <y>
@ 猫 びょう 猫 名詞 6 普通名詞 1 * 0 * 0 NIL
だった だった だ 判定詞 4 * 0 判定詞 25 ダ列タ形 7
EOS
"""


def words(corpus):
    return [(word.surface, *word.features) for s in corpus.sentences for word in s.words]


def test_mecab_pads_unknown_words_and_keeps_eos_as_a_word(read):
    corpus = read(MECAB + 'EOS\t名詞,一般,*,*,*,*,*\n,\t記号,*,*,*,*,*,",",*,*\n')
    assert corpus.fields == Fields([0, 1, 2, 3], 4, 5, 6, 7, 8)
    assert words(corpus)[2:] == [
        ("EOS", "名詞", "一般", *"*******"),
        (",", "記号", *"*****", ",", "*", "*"),
    ]
    assert [(s.text, s.line) for s in corpus.sentences] == [("猫だ", 1), ("EOS,", 4)]


@pytest.mark.parametrize(
    ("features", "tag", "lemma"),
    [
        ("名詞,普通名詞,*,*,猫,ねこ,*", [0, 1, 2, 3], 4),
        ("名詞,一般,*,*,*,*,猫", [0, 1, 2, 3, 4, 5], 6),
        ("名詞,普通名詞,一般,*,*,*,ネコ,猫,猫,ネコ,猫,ネコ,和,*,*,*,*", [0, 1, 2, 3, 4, 5], 7),
        ("NOUN,NN,猫", [0, 1], 2),
        ("n", [0], None),
    ],
)
def test_mecab_layouts(read, features, tag, lemma):
    fields = read(f"猫\t{features}\nEOS\n").fields
    assert (tag_indexes(fields), fields.lemma) == (tag, lemma)


def test_spaces_at_line_ends_are_no_part_of_a_feature(read):
    assert words(read(MECAB.replace("\n", "  \n"))) == words(read(MECAB))


def test_chasen(read):
    corpus = read("猫\tネコ\t猫\t名詞-一般\t\t\nだ\tダ\tだ\t助動詞\t特殊・ダ\t基本形\nEOS\n")
    assert corpus.format == "chasen"
    assert words(corpus) == [word[:9] for word in words(read(MECAB))]


def test_knp(read):
    assert words(read(KNP)) == [
        ("猫", "名詞", "普通名詞", "*", "*", "猫", "ねこ"),
        ("だった", "判定詞", "*", "判定詞", "ダ列タ形", "だ", "だった"),
    ]


def test_knp_words_that_look_like_markup(read):
    marks = ["*", "+", "#", "@", "\\", "\\ ", "EOS", "\\␣", '\\"', "\u3000"]
    corpus = read("".join(f"{m} {m} {m} 特殊 1 記号 5 * 0 * 0 NIL\n" for m in marks))
    assert corpus.sentences[0].text == '*+#@\\ EOS "\u3000'
    assert len(words(corpus)) == 8


def test_conllu(read):
    corpus = read(TREEBANK)
    assert [s.text for s in corpus.sentences] == ["Dogs don't bark.", "New York bark"]
    assert words(corpus)[2] == ("n't", "PART", "RB", "not")
    assert [(w.head, w.relation) for w in corpus.sentences[1].words] == [
        (2, "nmod:poss"),
        (0, "root"),
    ]


def test_conllu_is_written_back_unchanged():
    sentences = parse_conllu(enumerate(TREEBANK.split("\n"), 1), "x")
    assert "".join(map(str, sentences)) == TREEBANK


@pytest.mark.parametrize(
    ("line", "text", "format"),
    [
        ("A/DT 1\\/2/CD //SYM cut/NN", "A 1/2 / cut", "tagged"),
        ("19980101-01-001-001/m  [中央/n  电台/n]nt  说/v", "中央电台说", "tagged"),
        ("the cat and/or dog", "the cat and/or dog", "words"),
        ("猫  が\u3000 TV を 見る", "猫がTVを見る", "words"),
        ("แมว กิน ปลา", "แมวกินปลา", "words"),
        ("고양이 가 간다", "고양이 가 간다", "words"),
    ],
)
def test_a_sentence_a_line(read, line, text, format):
    corpus = read(line)
    assert (corpus.sentences[0].text, corpus.format) == (text, format)
    assert corpus.fields.pos == [0] * (format == "tagged")


def test_json_takes_the_first_path(read):
    tokens = [
        {"surface": "a", "end": 1, "features": "DET,DT,a", "head": 2, "relation": "det"},
        {"surface": "b", "end": 3, "features": "NOUN,NN,b", "head": 0, "relation": "root"},
    ]
    lines = [json.dumps({"text": "a b", "rank": rank, "tokens": tokens}) for rank in (1, 2)]
    corpus = read("\n".join(lines))
    assert [(s.text, s.words[0].head) for s in corpus.sentences] == [("a b", 2)]
    assert corpus.fields.xpos == 1


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (MECAB + "犬\nEOS\n", 4),
        (KNP + "犬 いぬ 犬 名詞\n", 8),
        ("a/X b/Y\nc/X d/Y e\n", 2),
        (TREEBANK.replace("\tNumber=Plur", ""), 3),
        (TREEBANK.replace("4\taux", "x\taux"), 5),
        (TREEBANK.replace("\n\n#", "\n#"), 12),
        (conllu("1-2 du _ _ _ _ _ _ _ _\n1 de _ _ _ _ _ _ _ _\n"), 1),
        ('{"tokens": []}\n{"tokens": [{"surface": 1}]}\n', 2),
        (json.dumps([{"tokens": [{"surface": "a"}]}]), 1),
        (json.dumps([{"tokens": [{"surface": "a"}]}], indent=2), 1),
    ],
)
def test_a_malformed_line_is_named(read, text, line):
    with pytest.raises(DataError, match=f"corpus:{line}: "):
        read(text)


def test_folders_compression_and_encodings(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "a.gz").write_bytes(gzip.compress(MECAB.replace("\n", "\r\n").encode("utf-8-sig")))
    (tmp_path / "deep" / "b.xz").write_bytes(lzma.compress(MECAB.encode("utf-16")))
    (tmp_path / "README.md").write_text("Not a corpus.")
    with pytest.warns(KyusuWarning, match="utf-16"):
        first, second = read_corpus(tmp_path).sentences
    assert first.words == second.words
    assert first.words[0].features is second.words[0].features


def test_files_with_unlike_tags_are_refused(tmp_path):
    (tmp_path / "a").write_text(MECAB, encoding="utf-8")
    (tmp_path / "b").write_text(KNP, encoding="utf-8")
    with pytest.raises(DataError, match=r"b: its tags \(knp, 4 parts"):
        read_corpus(tmp_path)


def test_files_of_one_format_with_unlike_tags_are_refused(tmp_path):
    (tmp_path / "a").write_text(MECAB * 50, encoding="utf-8")
    (tmp_path / "b").write_text("猫\t名詞,普通名詞,*,*,猫,ねこ,*\nEOS\n" * 100, encoding="utf-8")
    with pytest.raises(DataError, match=r"b: .* give files of one kind"):
        read_corpus(tmp_path)


def test_nothing_to_read(read):
    with pytest.raises(DataError, match="no sentences"):
        read("\nEOS\n")
    with pytest.raises(OptionError, match="unknown corpus format"):
        read(MECAB, format="xml")
