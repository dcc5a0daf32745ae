"""What the interfaces of MeCab, fugashi and natto do beyond the real libraries."""

import gc
import os
import pickle
import shlex
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu import Analyzer, train
from kyusu.compat import MeCab, fugashi, mecab_ko, natto
from kyusu.compat.shims import PACKAGES, write_python_shims
from small_mecab import write_sources
from toy_corpus import japanese

TEXT = "星空へ Blue 空へ行く"
WORDS = ["星空", "へ", "Blue", "空", "へ", "行く"]


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    folder = write_sources(tmp_path_factory.mktemp("interfaces") / "small")
    return f"-r {os.devnull} -d {shlex.quote(str(folder))}"


def nodes_from(node, link="next"):
    return [node, *nodes_from(getattr(node, link), link)] if node else []


def surfaces(start):
    return [node.surface for node in nodes_from(start)[1:-1]]


def test_nodes_outlive_later_calls_and_their_tagger(options):
    tagger, generic = MeCab.Tagger(options), fugashi.GenericTagger(options)
    start, words, lattice = tagger.parseToNode(TEXT), generic(TEXT), MeCab.Lattice()
    lattice.set_sentence(TEXT)
    lattice.set_feature_constraint(0, 3, "新品詞,一")
    tagger.parse(lattice)
    invented = lattice.bos_node().next
    lattice.set_sentence("珈琲")
    lattice.set_feature_constraint(0, 3, "別品詞,二")
    tagger.parse(lattice), tagger.parseToNode("珈琲" * 999), generic("珈琲" * 999)
    del tagger, generic, lattice
    gc.collect()
    assert surfaces(start) == [word.surface for word in words] == WORDS
    assert start.next.feature.endswith("ホシゾラ") and words[0].feature[-1] == "ホシゾラ"
    assert [node.surface for node in nodes_from(start.next, "bnext")] == ["星空", "星"]
    assert (invented.surface, invented.feature) == ("星", "新品詞,一")


def test_nothing_is_kept_once_the_nodes_are_gone(options):
    tagger = MeCab.Tagger(f"{options} -m")
    node = tagger.parseToNode(TEXT).next
    assert node.rpath.rnode.lpath.lnode.bnext.surface == "星"
    backend = weakref.ref(tagger._backend)
    del tagger, node
    gc.collect()
    assert backend() is None


def test_threads_share_a_tagger(options):
    tagger, generic = MeCab.Tagger(options), fugashi.GenericTagger(options)

    def work(n):
        text = "空へ" * (n % 7 + 1) + "行く" * (n % 5)
        tagger.parseNBestInit(text)
        listed = tagger.next(), tagger.parse(text), tagger.next()
        return listed, surfaces(tagger.parseToNode(text)), [w.feature for w in generic(text)]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(600))) == list(map(work, range(600)))


def test_taggers_can_be_pickled(options):
    def copy(value):
        return pickle.loads(pickle.dumps(value))

    tagger = mecab_ko.Tagger(f"{options} -Owakati")
    tagger.set_all_morphs(True)
    tagger.parseNBestInit(TEXT)
    assert type(copy(tagger)) is mecab_ko.Tagger
    assert copy(tagger).parse("星空") == "星空 星 空 空 \n"
    assert surfaces(copy(MeCab.Model(options)).createTagger().parseToNode(TEXT)) == WORDS
    assert copy(natto.MeCab(f"{options} -Owakati")).parse(TEXT).split() == WORDS
    assert copy(fugashi.GenericTagger(options))(TEXT)[0].feature[0] == "名詞"
    named = fugashi.create_feature_wrapper("Named", "a b c d e f lemma reading sound", default="?")
    assert [w.feature.sound for w in copy(fugashi.GenericTagger(options, named))("へ A")] == [
        "エ",
        "?",
    ]


def test_features_that_can_be_changed_are_not_shared(options):
    first, second = fugashi.GenericTagger(options, lambda *fields: list(fields))("珈琲珈琲")
    first.feature[0] = "changed"
    assert (first.feature[0], second.feature[0]) == ("changed", "名詞")


@pytest.fixture(scope="module")
def echo(options):
    return MeCab.Tagger(f"{options} -B %S -F '' -E ''")


@given(
    st.sampled_from(["aé", "aéĀ߿ࠀ星\uffff", "a星𠮷"]).flatmap(lambda s: st.text(s, max_size=9)),
    st.integers(0, 460),
)
def test_output_is_decoded_as_python_would(echo, piece, n_before):
    text = "a" * n_before + piece * 40
    assert echo.parse(text) == text and hash(echo.parse(text)) == hash(text)


def test_a_subclass_of_str_is_text(options):
    class Text(str):
        pass

    assert surfaces(MeCab.Tagger(options).parseToNode(Text(TEXT))) == WORDS


def test_a_word_list_is_a_user_dictionary(options, tmp_path):
    (tmp_path / "words.csv").write_text("星空珈琲\n", "utf-8")
    tagger = MeCab.Tagger(f"{options} -u {shlex.quote(str(tmp_path / 'words.csv'))}")
    assert surfaces(tagger.parseToNode("星空珈琲へ")) == ["星空珈琲", "へ"]
    infos = nodes_from(tagger.dictionary_info())
    assert [(info.type, info.size) for info in infos] == [(0, 10), (1, 1)]


def test_a_trained_model(tmp_path):
    corpus = japanese(60, 0)
    rows = ("".join(f"{w.surface}\t{w.features[0]}\n" for w in s.words) for s in corpus.sentences)
    (tmp_path / "train.mecab").write_text("".join(f"{lines}EOS\n" for lines in rows), "utf-8")
    train(tmp_path / "train.mecab", path := tmp_path / "toy.kyusu", recipe="ja-juman", lexicon=[])
    tagger = MeCab.Tagger(shlex.join(["-m", "-d", str(path)]))
    text = "".join(word.surface for word in corpus.sentences[0].words) + "ヌメヌメが"
    start = tagger.parseToNode(text)
    assert surfaces(start) == Analyzer(path, normalize="none").words(text)
    for node in nodes_from(start):
        assert all(other.surface in text for other in nodes_from(node, "bnext"))
        assert all(step.rnode == node for step in nodes_from(node.lpath, "lnext"))
    assert tagger.parseNBest(2, text).count("EOS\n") == 2


def test_theta_is_obeyed(options):
    sharp, flat = (MeCab.Tagger(f"{options} -m -t {theta}") for theta in (0.75, 1e-9))
    assert sharp.parseToNode("星空").next.prob == 1
    assert flat.parseToNode("星空").next.prob == pytest.approx(1 / 3, abs=1e-4)
    assert MeCab.Tagger(f"{options} -t 1e-9 -F %P").parse("星空").startswith("0.333")


def test_a_long_list_is_read_path_by_path(options):
    tagger, text = MeCab.Tagger(f"{options} -F %f[7]/ -E $"), "空" * 10
    tagger.parseNBestInit(text)
    starts = list(iter(tagger.nextNode, None))
    printed = ["".join(map(tagger.formatNode, nodes_from(start))) for start in starts]
    assert len(set(printed)) == 1024
    assert "".join(printed[:512]) == tagger.parseNBest(512, text)


def test_errors_name_their_cause(options):
    for wrong, cause in ("-o out", "--output"), ("-u no.dic", "no.dic"), ("-F %z", "%z"):
        for make, kind in (MeCab.Tagger, RuntimeError), (fugashi.GenericTagger, RuntimeError):
            with pytest.raises(kind, match=cause):
                make(f"{options} {wrong}")
    with pytest.raises(natto.MeCabError, match="colour"):
        natto.MeCab({"colour": "red"})
    lattice = MeCab.Lattice()
    with pytest.raises(NotImplementedError, match="MECAB_ALTERNATIVE"):
        lattice.add_request_type(MeCab.MECAB_ALTERNATIVE)
    lattice.set_sentence("星空")
    lattice.set_boundary_constraint(4, MeCab.MECAB_TOKEN_BOUNDARY)
    with pytest.raises(ValueError, match="byte 4 is inside a character"):
        MeCab.Tagger(options).parse(lattice)
    with pytest.raises(TypeError):
        repr(fugashi.Node.__new__(fugashi.Node))
    assert repr(MeCab.Node.__new__(MeCab.Node)) == "<Node '' ''>"


@given(st.text("星空へ A", max_size=6), st.lists(st.integers(0, 2), max_size=20))
def test_any_boundaries_are_obeyed(echo, text, kinds):
    lattice = MeCab.Lattice()
    lattice.set_sentence(text)
    offsets = [len(text[:index].encode()) for index in range(len(text) + 1)]
    wanted = dict(zip(offsets, kinds, strict=False))
    for offset, kind in wanted.items():
        lattice.set_boundary_constraint(offset, kind)
    echo.parse(lattice)
    assert "".join(surfaces(lattice.bos_node())).replace(" ", "") == text.replace(" ", "")
    end = 0
    for node in nodes_from(lattice.bos_node())[1:-1]:
        end += node.rlength
        assert wanted.get(end) != MeCab.MECAB_INSIDE_TOKEN or end == offsets[-1]
        assert MeCab.MECAB_TOKEN_BOUNDARY not in map(wanted.get, range(end - node.length + 1, end))


def test_the_shims_have_the_original_names(options, tmp_path):
    write_python_shims(tmp_path)
    modules = [f"{name}.{part}" for name, parts in PACKAGES.items() for part in parts]
    program = f"""
import {", ".join(modules)}
from MeCab import *
from fugashi.fugashi import GenericTagger
from natto.api import MeCabError
print(Tagger({options!r} + " -Owakati").parse("A B").split(), MECAB_NBEST, natto.__version__)
print(*(kind.__module__.split(".")[0] for kind in (mecab_ko.Tagger, GenericTagger, MeCabError)))
"""
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", program], env=env, text=True)
    assert output.splitlines() == ["['A', 'B'] 2 1.0.1", "kyusu kyusu kyusu"]
