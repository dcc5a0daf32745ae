from xml.etree import ElementTree

import pytest

from kyusu import Analyzer
from kyusu.explain.findings import examine
from kyusu.explain.svg import draw
from kyusu.explain.table import explain_lines
from kyusu.pipeline.engine import Engine, EngineOptions, open_model
from small_mecab import write_sources

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return write_sources(tmp_path_factory.mktemp("small"))


def findings_of(model, text):
    return examine(Engine(open_model(model), EngineOptions()), text, None, False, 2)


def test_the_table_splits_the_gap_into_words_and_connections(model):
    lines = list(explain_lines(findings_of(model, "星空へ")))
    assert lines[0] == "Best path (left): cost 3500. Runner-up (right): cost 7700, +4200."
    assert "Where they differ (*), its words cost +4000 and its connections +200." in lines


def test_on_a_tie_the_best_path_is_the_analysis(model):
    findings = findings_of(model, "空へ空へ空")
    assert [t.features for t in findings.routes[0].tokens] == [
        t.features for t in Analyzer(model)("空へ空へ空")
    ]
    assert any(line.startswith("On a tie") for line in explain_lines(findings))


@pytest.mark.parametrize("text", ["", " ", '<script>&"%s</script>', "星空珈琲へ行く" * 40])
def test_the_picture_holds_the_best_path_as_text_within_its_frame(model, text):
    root = ElementTree.fromstring(draw(findings_of(model, text)))
    groups = root.findall(f"{SVG}g")
    best = [group[2].text for group in groups if group[1].get("class") == "best"]
    assert best == Analyzer(model).words(text)
    for box in (group[1] for group in groups):
        assert int(box.get("x")) + int(box.get("width")) <= int(root.get("width")) < 1600
        assert int(box.get("y")) + int(box.get("height")) <= int(root.get("height"))
