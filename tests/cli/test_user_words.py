"""User words through the real command, and what a dicrc says of them."""

import pickle
import subprocess
from pathlib import Path

import pytest

from kyusu import Analyzer
from kyusu.errors import KyusuError
from small_mecab import FILES, write_sources
from support import run_mecab

INDEXER = Path("/usr/lib/mecab/mecab-dict-index")
ROW = "{0},2,2,-900,名詞,固有名詞,組織,*,*,*,{0},ミセ,ミセ\n"


@pytest.fixture
def words(tmp_path):
    def write(content):
        (tmp_path / "words.txt").write_text(content, "utf-8")
        return tmp_path / "words.txt"

    return write


@pytest.mark.parametrize("template", ["%pS%f[7]", "%f[8]"])
def test_no_word_is_dropped_from_the_readings(kyusu, tmp_path, words, template):
    dicrc = FILES["dicrc"] + f"node-format-yomi = {template}\neos-format-yomi = \\n\n"
    model = write_sources(tmp_path / "small", {"dicrc": dicrc})
    result = kyusu("analyze", "-d", model, "-Oyomi", "-u", words("月見亭\n"), stdin="月見亭星空abc")
    assert result.stdout == "月見亭ホシゾラabc\n"


def test_the_format_is_named_and_can_be_given(kyusu, tmp_path, words):
    command = "-d", write_sources(tmp_path / "small"), "-Owakati", "-u", words("星空珈琲 2\n")
    result = kyusu("analyze", *command, stdin="星空珈琲 2")
    assert result.stdout == "星空珈琲 2 \n"
    assert "read as jieba" in result.stderr
    (tmp_path / "in.txt").write_text("星空珈琲へ\n", "utf-8")
    for options, output in ([], "星空珈琲 へ \n"), (["--user-format", "words"], "星空 珈琲 へ \n"):
        kyusu("annotate", tmp_path / "in.txt", "-o", tmp_path / "out", *command, *options)
        assert next((tmp_path / "out").glob("in*")).read_text("utf-8") == output


def test_a_doubtful_encoding_names_its_own_option(kyusu, tmp_path):
    (tmp_path / "words.txt").write_bytes("星空珈琲\n".encode() * 9 + b"\xff\x80\n")
    model = write_sources(tmp_path / "small")
    result = kyusu("analyze", "-d", model, "-u", tmp_path / "words.txt", status=1)
    assert "--user-encoding" in result.stderr


def test_explain_shows_a_user_word_that_lost(kyusu, words):
    row = "東京駅,1288,1288,{},名詞,固有名詞,一般\nab\n"
    output = kyusu("explain", "-u", words(row.format(9000)), "東京駅へabc").stdout
    assert "With 東京駅 (right)" in output
    assert "The user word ab is no candidate here" in output
    gap = int(output.partition("The user word 東京駅 lost by ")[2].partition(":")[0])
    assert f"it wins at a cost below {9000 - gap}." in output
    for cost, first in (9000 - gap - 1, "東京駅"), (9000 - gap + 1, "東京"):
        assert Analyzer(None, words(row.format(cost))).words("東京駅へabc")[0] == first


@pytest.mark.skipif(not INDEXER.exists(), reason="MeCab is not installed")
def test_userdic_and_unk_feature_are_obeyed_as_by_mecab(kyusu, tmp_path):
    folder = write_sources(tmp_path / "small")
    index = [INDEXER, "-d", folder, "-f", "utf-8", "-t", "utf-8"]
    subprocess.run([*index, "-o", folder], check=True, capture_output=True)
    for name, word in ("a", "星空珈琲"), ("b", "月見亭"), ("c", "海猫屋"):
        (tmp_path / name).write_text(ROW.format(word), "utf-8")
        arguments = "-u", tmp_path / f"{name}.dic", tmp_path / name
        subprocess.run([*index, *arguments], check=True, capture_output=True)
    more = f"userdic = {tmp_path}/a.dic, {tmp_path}/b.dic\nunk-feature = 未知語,*\n"
    (folder / "dicrc").write_text(FILES["dicrc"] + more, "utf-8")
    text = "星空珈琲へ月見亭へ海猫屋 abc\n"
    for options in [], ["-u", tmp_path / "c.dic"]:
        ours = kyusu("analyze", "-d", folder, *options, stdin=text).stdout
        assert ours == run_mecab("-d", folder, *options, stdin=text)
        assert "abc\t未知語,*\n" in ours
    assert "月見亭" in Analyzer(folder).words(text)
    assert Analyzer(folder, ["海猫屋"])("海猫屋")[0].pos == ("名詞", "一般")
    for name in "sys.dic", "unk.dic":
        assert "not -u" in kyusu("analyze", "-d", folder, "-u", folder / name, status=1).stderr
    (tmp_path / "b.dic").unlink()
    assert "names it as userdic" in kyusu("analyze", "-d", folder, status=1).stderr


def test_unidic_before_its_download(kyusu, tmp_path):
    (tmp_path / "packages/unidic").mkdir(parents=True)
    (tmp_path / "packages/unidic/__init__.py").touch()
    env = {"PYTHONPATH": str(tmp_path / "packages")}
    result = kyusu("analyze", "-d", "unidic", env=env, cwd=tmp_path, status=1)
    assert "python -m unidic download" in result.stderr


def test_unpickling_after_the_model_has_changed(tmp_path):
    pickled = pickle.dumps(Analyzer(write_sources(tmp_path)))
    assert pickle.loads(pickled).words("星空へ") == ["星空", "へ"]
    write_sources(tmp_path, {"words.csv": ROW.format("星")})
    with pytest.raises(KyusuError, match="has changed since"):
        pickle.loads(pickled)
