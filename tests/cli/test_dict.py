import json

import pytest

from kyusu.lexicon.mecab.source import read_sources
from small_mecab import write_sources


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    return write_sources(tmp_path_factory.mktemp("a small one"))


def test_a_compact_model_expands_to_the_same_bytes(kyusu, sources, tmp_path):
    plain, compact, expanded = (tmp_path / f"{name}.kyusu" for name in "abc")
    kyusu("dict", "compile", sources, "-o", plain)
    kyusu("dict", "compile", sources, "-o", compact, "--compact")
    kyusu("dict", "compile", compact, "-o", expanded)
    assert expanded.read_bytes() == plain.read_bytes()
    assert compact.stat().st_size < plain.stat().st_size / 4


def test_info(kyusu, sources):
    info = json.loads(kyusu("dict", "info", sources, "--json").stdout)
    assert (info["words"], info["right_ids"], info["left_ids"]) == (10, 6, 5)


@pytest.mark.parametrize(
    ("arguments", "found"),
    [
        (["空"], ["空", "空"]),
        (["--prefix", "星"], ["星", "星空"]),
        (["--within", "星空へ"], ["星", "星空"]),
    ],
)
def test_lookup(kyusu, sources, arguments, found):
    rows = kyusu("dict", "lookup", "-d", sources, *arguments).stdout.splitlines()
    assert [row.split(",")[0] for row in rows] == found


def test_lookup_shows_a_user_word_with_its_inferred_ids(kyusu, sources, tmp_path):
    assert "no entry" in kyusu("dict", "lookup", "-d", sources, "月見亭", status=1).stderr
    (tmp_path / "u.csv").write_bytes("月見亭,名詞-固有名詞\n".encode())
    result = kyusu("dict", "lookup", "-d", sources, "-u", tmp_path / "u.csv", "月見亭")
    assert result.stdout.startswith("月見亭,2,2,")


def test_exported_sources_read_back(kyusu, sources, tmp_path):
    kyusu("dict", "export", sources, "--to", "mecab", "-o", tmp_path)
    before, after = read_sources(sources), read_sources(tmp_path)
    rows = [
        sorted(zip(*filter(None, vars(d.words).values()), strict=True)) for d in (before, after)
    ]
    assert rows[0] == rows[1] != []
    assert (before.connections.costs == after.connections.costs).all()
    assert (before.classes.table == after.classes.table).all()


def test_export_leaves_another_dictionary_alone(kyusu, sources):
    assert "another dictionary" in kyusu("dict", "export", sources, "-o", sources, status=2).stderr
