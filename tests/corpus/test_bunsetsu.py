import pytest

from kyusu import DataError, read_corpus

KNP_WORD = "{0} {0} {0} 名詞 6 普通名詞 1 * 0 * 0 NIL\n".format
ROWS = {
    "mecab": "{0}\t名詞,一般,*,*,*,*,{0},ア,ア\tO\n".format,
    "chasen": "{0}\tア\t{0}\t名詞-一般\t\t\tO\n".format,
    "knp": KNP_WORD,
}


@pytest.fixture
def read_text(tmp_path):
    def read(text, **options):
        (tmp_path / "corpus").write_text(text, "utf-8")
        return read_corpus(tmp_path / "corpus", **options)

    return read


def chunks_of(corpus):
    return [[(c.first, c.head, c.line) for c in s.chunks] for s in corpus.sentences]


@pytest.mark.parametrize("format", ROWS)
@pytest.mark.parametrize("line", ["* {1}D", "* {0} {1}P", "* {0} {1}D 0/1 -0.5", "* {1}A <文頭>"])
def test_chunks_are_read_whatever_the_words_look_like(read_text, format, line):
    row, start = ROWS[format], (line + "\n").format
    sentence = f"# S-ID:1\n{start(0, 1)}{row('猫')}{row('*')}{start(1, -1)}{row('犬')}EOS\n"
    corpus = read_text(sentence * 2)
    assert corpus.format == format
    assert [word.surface for word in corpus.sentences[1].words] == ["猫", "*", "犬"]
    assert chunks_of(corpus) == [[(0, 1, 2), (2, -1, 5)], [(0, 1, 9), (2, -1, 12)]]


def test_the_extended_format_of_cabocha(read_text):
    row = ROWS["mecab"]
    text = (
        f'#! DOC 1\n* 0 1DX 0/0 0\n{row("猫")}* 1 -1Z 0/0 0\n{row("犬")}#! SEGMENT_S x 0 1 "猫"\n'
    )
    for format in None, "cabocha":
        assert chunks_of(read_text(text + "EOS\n", format=format)) == [[(0, 1, 2), (1, -1, 4)]]


def test_basic_phrases_are_no_chunks(read_text):
    text = f"* -1D\n+ 1D\n{KNP_WORD('猫')}+ -1D\n{KNP_WORD('犬')}EOS\n"
    assert chunks_of(read_text(text)) == [[(0, -1, 1)]]


def test_a_chunk_of_a_space_passes_its_children_on(read_text):
    space = "\\␣ \\␣ \\␣ 特殊 1 空白 6 * 0 * 0 NIL\n"
    text = f"* 1D\n{KNP_WORD('猫')}* 3D\n{space}* 3D\n{KNP_WORD('犬')}* -1D\n{KNP_WORD('鳥')}EOS\n"
    assert chunks_of(read_text(text)) == [[(0, 2, 1), (1, 2, 5), (2, -1, 7)]]


def test_a_broken_line_of_knp_is_named(read_text):
    with pytest.raises(DataError, match=r"corpus:4: .*such as '\* 2D'"):
        read_text(f"# S-ID:1\n* 1D\n{KNP_WORD('猫')}* ?D\n{KNP_WORD('犬')}EOS\n")
