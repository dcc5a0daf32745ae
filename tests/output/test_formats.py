import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu import OptionError
from kyusu.lexicon.words import join_row
from kyusu.output.formats import make_writer
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.filtering import Filter, FilterOptions
from kyusu.text.reading import decode_blocks
from support import analyzer_of, animal_dictionary, small_dictionary

ANALYZER = analyzer_of(animal_dictionary(), "marks")
line_texts = st.text(st.characters(codec="utf-8", exclude_characters="\r\n\ufeff"))


def render(text, format=None, templates=None, **options):
    options = FilterOptions(format, tuple((templates or {}).items()), encoding="utf-8", **options)
    filter_, pieces = Filter(ANALYZER._engine, options), []
    blocks = decode_blocks([text.encode()], "in", filter_.decoding, False)
    filter_.run(blocks, "in", lambda piece: pieces.append(bytes(piece)), 1)
    return b"".join(pieces).decode()


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        (None, "猫\t名詞,一般,猫,ネコ\n鳥\tunknown\nEOS\nEOS\n"),
        ("wakati", "猫 鳥 \n\n"),
        ("yomi", "ネコ 鳥\n\n"),
        ("none", ""),
    ],
)
def test_built_in_formats(format, expected):
    assert render("猫 鳥\n\n", format) == expected


def test_chasen_format_of_a_dictionary_that_defines_none():
    assert render("猫が", "chasen") == "猫\tネコ\t猫\t名詞-一般\t\t\nが\tガ\tが\t助詞\t\t\nEOS\n"


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("[%M]", "[猫][ が]"),
        (r"%ps-%pe/%pl/%pL\s", "0-3/3/3 4-7/3/4 "),
        ("%pw+%pC=%pn,%pc;", "10+1=11,11;5+3=8,19;"),
        ("%F-[0,1,3];", "名詞-一般-ネコ;助詞ガ;"),
        ("%f[0,3];", "名詞\tネコ;助詞\tガ;"),
        ("%f[7]|%%|", "|%||%|"),
    ],
)
def test_templates(template, expected):
    assert render("猫 が", templates={"node": template, "eos": ""}) == expected


def test_each_part_has_its_template_and_a_missing_field_is_empty():
    parts = {"bos": "<%S>", "node": "%m/%f[3] ", "unknown": "?%m/%f[3] ", "eos": r"%L\n"}
    assert render("猫鳥", templates=parts) == "<猫鳥>猫/ネコ ?鳥/ 6\n"


@pytest.mark.parametrize("template", ["%", "%q", "%f[", "%f[]", "%f[1,]", "%f[999]", "\\", r"\q"])
def test_bad_template_is_refused(template):
    with pytest.raises(OptionError):
        render("", templates={"node": template})


def test_json_unquotes_fields_and_gives_null_for_missing_ones():
    number, bird = json.loads(render("1,2 鳥", "json"))["tokens"]
    assert (number["lemma"], number["reading"], number["pos"]) == ("1,2", 'イチ"ニ', ["名詞", "数"])
    assert (bird["start"], bird["end"], bird["lemma"], bird["unknown"]) == (4, 5, None, True)


def test_json_of_the_modes():
    paths = [json.loads(line) for line in render("猫が", "json", n_best=3).splitlines()]
    assert [(path["rank"], path["cost"]) for path in paths] == [(1, 20), (2, 26)]
    tokens = json.loads(render("猫が", "json", all_words=True, marginals=True))["tokens"]
    assert sorted((t["surface"], t["best"], round(t["probability"], 3)) for t in tokens) == [
        ("が", False, 0.011),
        ("が", True, 0.989),
        ("猫", True, 1),
    ]


@given(st.lists(line_texts | st.text('EOS#\t"\\<>%s \0\x85\u2028猫が'), min_size=1, max_size=4))
def test_any_text_stays_text(lines):
    text = "".join(f"{line}\n" for line in lines)
    assert render(text, templates={"node": "", "eos": r"%S\n"}) == text
    results = [json.loads(row) for row in render(text, "json").splitlines()]
    assert [result["text"] for result in results] == lines
    for line, result in zip(lines, results, strict=True):
        spans = [(token["surface"], token["start"], token["end"]) for token in result["tokens"]]
        assert spans == [(token.surface, token.start, token.end) for token in ANALYZER(line)]


def test_a_short_row_gets_no_separator_for_the_fields_that_it_lacks():
    assert render("鳥", None, {"node": "%F-[0,1,2]", "eos": ""}) == "unknown"


@given(st.lists(st.text('a猫!" \t,', max_size=30) | st.text("a猫", max_size=70), min_size=1))
def test_fields_are_found_in_rows_of_any_length(fields):
    fields = [*fields[:20], "last"]
    engine = analyzer_of(small_dictionary([("x", join_row(fields), 0, 0, 0)]))._engine
    template = "|".join(f"%f[{index}]" for index in range(len(fields)))
    writer = make_writer(engine.settings, None, {"node": template, "eos": ""})
    assert bytes(engine.new_worker().render(b"x\n", 1, writer, Mode())).decode() == "|".join(fields)
