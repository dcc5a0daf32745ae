import shutil
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

from kyusu.output.tidying import tidy_sentence
from treebank import conllu, make_model

AWKWARD = " odd  do\t# EOS \u2028x\u00a0y\n\n\u3000\n"
AWKWARD += "ハ\u309aン e\u0301 \uf900 ก\u0e48\u0e38\nก\u0e48\u0e38\n"


@pytest.fixture(scope="module")
def output(kyusu, tmp_path_factory):
    model = make_model(tmp_path_factory.mktemp("model"))
    return kyusu("analyze", "-d", model, "-O", "conllu", stdin=AWKWARD).stdout


def test_white_space_and_marks_are_tidied(output):
    assert "1\todd\ttwo words\tX\tA_B\t" in output
    assert "# text = odd do # EOS x y\n" in output
    assert "\tパン\t" in output
    assert unicodedata.is_normalized("NFC", output)


def test_the_validator_accepts_the_format(output):
    program = shutil.which("udvalidate", path=Path(sys.executable).parent)
    if program is None:
        pytest.skip("needs udtools")
    command = [program, "--lang", "en", "--level", "1"]
    result = subprocess.run(command, input=output.encode(), capture_output=True)
    assert result.returncode == 0, result.stderr.decode()


@pytest.mark.parametrize(
    ("heads", "wanted"),
    [
        ((2, 3, 0), [(2, "dep"), (0, "dep")]),
        ((0, 1, 2), [(0, "dep"), (1, "dep")]),
        ((2, 0, 2), [(0, "root"), (1, "dep")]),
    ],
)
def test_a_space_leaves_the_tree_whole(heads, wanted):
    def sentence(forms, links):
        rows = enumerate(zip(forms, links, strict=True), 1)
        lines = [f"{n} {form} _ _ _ _ {head} {name} _ _\n" for n, (form, (head, name)) in rows]
        return conllu("".join(["# text = a b\n", *lines, "\n"])).encode()

    written = sentence(["a", "", "b"], [(head, "dep") for head in heads])
    assert tidy_sentence(written) == sentence("ab", wanted)
