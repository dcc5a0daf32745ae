import select
import subprocess
import sys

import pytest

from kyusu.corpus.conllu import parse_conllu
from kyusu.lexicon.settings import Fields
from kyusu.pipeline.conllu_input import ConlluInput
from treebank import TREEBANK, conllu, make_model


@pytest.fixture(scope="module")
def flags(tmp_path_factory):
    return "analyze", "-d", make_model(tmp_path_factory.mktemp("model")), "--input", "conllu"


def test_only_predicted_columns_change(kyusu, flags):
    wanted = TREEBANK.replace("New York\tPROPN\tNNP", "_\tX\tFW").replace(
        "NOUN\tNN\t", "VERB\tVB\t"
    )
    assert kyusu(*flags, "-O", "conllu", stdin=TREEBANK).stdout == wanted


def test_kept_tags_choose_the_entry_and_gaps_are_filled(kyusu, flags):
    given = TREEBANK.replace("NOUN\tNN\t", "NOUN\t_\t")
    wanted = TREEBANK.replace("New York\tPROPN", "_\tPROPN").replace("bark\tNOUN", "barque\tNOUN")
    assert kyusu(*flags, "-O", "conllu", "--keep-tags", stdin=given).stdout == wanted


def test_other_formats_print_the_tokens(kyusu, flags):
    result = kyusu(*flags, "-F", "%m|", "-E", r"\n", stdin=TREEBANK + "# only a comment\n")
    assert result.stdout == "Dogs|do|n't|bark|.|\nNew York|bark|\n"


def test_each_of_the_best_paths_has_its_own_id(kyusu, flags):
    lines = kyusu(*flags, "-O", "conllu", "-N", 2, "-m", stdin=TREEBANK).stdout.splitlines()
    assert [line[12:] for line in lines if "sent_id" in line] == ["a-1", "a-2", "b-1", "b-2"]
    assert lines[-2].split("\t")[9].startswith("Probability=0.")
    assert lines[-2].endswith("|Note=x")


def test_a_new_tree_drops_the_enhanced_graph():
    sentence = next(parse_conllu(enumerate(TREEBANK.split("\n"), 1), "x"))
    rows = "".join(f"{n} w _ _ _ _ {n - 1} dep _ _\n" for n in range(1, 6))
    rendered = conllu(f"# sent_id = 1\n# text = w\n{rows}\n").encode()
    merged = ConlluInput(Fields(pos=[]), False).merge(sentence, rendered).decode()
    assert [line.split("\t")[:9] for line in merged.splitlines()[2:5]] == [
        ["1", "Dogs", "dog", "NOUN", "NNS", "Number=Plur", "0", "dep", "_"],
        ["2-3", "don't", *"_______"],
        ["2", "do", "do", "AUX", "VBP", "_", "1", "dep", "_"],
    ]
    assert "4.1" not in merged


def test_faults(kyusu, flags):
    assert ":2: expected 10 columns" in kyusu(*flags, stdin="# a\n1\tb\n", status=1).stderr
    assert "--input conllu" in kyusu(*flags[:3], "--keep-tags", status=2).stderr


def test_a_sentence_is_answered_while_stdin_stays_open(flags):
    command = [sys.executable, "-m", "kyusu", *flags, "-O", "wakati"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(TREEBANK.encode())
        process.stdin.flush()
        assert select.select([process.stdout], [], [], 120)[0]
        assert process.stdout.readline() == b"Dogs do n't bark . \n"
        process.stdin.close()
        process.stdout.read()
