"""On any text, every kind of model covers the input and gives one result for each line."""

import json
import re
import warnings
from random import Random

import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

import samples
from kyusu import Analyzer, KyusuWarning
from kyusu.model.file import write_model
from kyusu.pipeline.engine import Engine, EngineOptions, open_model
from kyusu.pipeline.filtering import Filter, FilterOptions
from kyusu.text.reading import decode_blocks

KINDS = ["mecab", "chasen", *samples.TRAINED]
PIECES = [
    *"\0\t \u3000\u0301\u309a\u200b\u200d\ufeff\u2028\x85\U000e0100\u0e33\u1100\u1161",
    *'🍣🇫ﾊﾟ㌔…Ａa1,"\\#。が猫',
    *["はし", "星空", "渡った", "カピバラ", "EOS", "Tom"],
]
texts = st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
files = st.lists(
    st.binary(max_size=6) | texts.map(str.encode) | st.sampled_from([b"\n", b"\r\n", b"\r"]),
    max_size=8,
).map(lambda parts: b"a" + b"".join(parts))


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    samples.write_sources(folder)
    for kind, sections in samples.make_models(folder).items():
        if kind in samples.TRAINED:
            write_model(folder / kind, sections)
    return folder


def lines_of(data):
    lines = re.split(rb"\r\n|\r|\n", data)
    lines = [line.removeprefix("\ufeff".encode()).decode(errors="replace") for line in lines]
    return lines if lines[-1] else lines[:-1]


def assert_covered(text, tokens):
    """`tokens` are (start, end, surface). Only white space may lie between them."""
    reached = 0
    for start, end, surface in tokens:
        assert reached <= start < end
        assert text[start:end] == surface
        assert not text[reached:start].replace("\u200b", " ").strip()
        reached = end
    assert not text[reached:].replace("\u200b", " ").strip()


def assert_one_result_a_line(data, output):
    records = [json.loads(line) for line in output.split("\n")[:-1]]
    assert [record["text"] for record in records] == lines_of(data)
    for record in records:
        tokens = ((t["start"], t["end"], t["surface"]) for t in record["tokens"])
        assert_covered(record["text"], tokens)


@pytest.mark.parametrize("kind", KINDS)
def test_tokens_cover_any_text(models, kind):
    modes = ("none", "marks", "nfkc")
    analyzers = {mode: Analyzer(models / kind, normalize=mode) for mode in modes}

    @settings(max_examples=60)
    @given(texts)
    def check(text):
        for mode, analyzer in analyzers.items():
            for tokens in analyzer(text), *analyzer.nbest(text, 2):
                assert_covered(text, [(t.start, t.end, t.surface) for t in tokens])
                if mode != "none":
                    ends = {cluster.end() for cluster in regex.finditer(r"\X", text)}
                    assert {token.end for token in tokens if token.surface.strip()} <= ends

    check()


@pytest.mark.parametrize("kind", KINDS)
def test_any_bytes_give_one_result_a_line(models, kind):
    engine = Engine(open_model(models / kind), EngineOptions())
    filter_ = Filter(engine, FilterOptions("json", encoding="utf-8"))

    @settings(max_examples=30)
    @given(files)
    def check(data):
        output = bytearray()
        with warnings.catch_warnings(action="ignore", category=KyusuWarning):
            filter_.run(decode_blocks([data], "-", filter_.decoding, True), "-", output.extend, 1)
        assert_one_result_a_line(data, output.decode())

    check()


@pytest.mark.parametrize("kind", [None, "every-stage"])
def test_both_commands_on_a_file_of_noise(kyusu, models, tmp_path, kind):
    random = Random(0)
    parts = [piece.encode() for piece in [*PIECES, "\n", "\n", "\r\n", "\r"]]
    data = b"a" + b"".join(
        random.choice(parts) if random.random() < 0.9 else random.randbytes(3)
        for _ in range(40_000)
    )
    (tmp_path / "noise").write_bytes(data)
    options = ["noise", "-O", "json", "--encoding", "utf-8"]
    options += ["-d", models / kind] if kind else []
    output = kyusu("analyze", *options, "-j", 2, cwd=tmp_path).stdout
    assert_one_result_a_line(data, output)
    kyusu("annotate", *options, "-o", "out", cwd=tmp_path)
    assert (tmp_path / "out" / "noise.jsonl").read_bytes() == output.encode()
