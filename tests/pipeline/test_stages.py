"""The registry of stages, what a stage can give a path, and the choice of vector instructions."""

import json
import pickle

import pytest

from kyusu import simd
from kyusu.lattice._stage import PythonStage
from kyusu.output.formats import make_writer
from kyusu.pipeline import stages
from kyusu.pipeline._worker import Mode
from support import JAPANESE, OTHER_SCRIPTS, analyzer_of, animal_dictionary, corpus_lines


class Respell(PythonStage):
    def edit(self, path):
        if len(path) == 3:
            path.set_own(0, form="ね こ", lemma="*", feats="Number=Sing")
            path.set_own(0, lemma='"猫"')
            path.group("phrase", 0, 2)


@pytest.fixture
def analyzer(monkeypatch):
    monkeypatch.setattr("kyusu.lattice._stage.Respell", Respell, raising=False)
    monkeypatch.setattr(stages, "STAGES", [stages.Kind("lattice._stage:Respell", lambda _: True)])
    return analyzer_of(animal_dictionary())


def rendered(analyzer, *formats):
    engine = analyzer._engine
    worker, text = engine.new_worker(), "猫\n猫が走る\n猫\n".encode()
    writers = [make_writer(engine.settings, name, {}) for name in formats]
    return [bytes(worker.render(text, 1, writer, Mode())).decode() for writer in writers]


def test_a_token_has_its_own_form_lemma_and_feats(analyzer):
    own, plain, _ = pickle.loads(pickle.dumps(analyzer("猫が走る")))
    assert (own.surface, own.form, own.lemma, own.feats) == ("猫", "ね こ", '"猫"', "Number=Sing")
    assert (own.pos, own.reading) == (("名詞", "一般"), "ネコ")
    assert (plain.form, plain.lemma, plain.feats) == ("が", "が", None)


def test_writers_print_them_for_that_token_alone(analyzer):
    as_json, as_conllu = rendered(analyzer, "json", "conllu")
    before, edited, after = map(json.loads, as_json.splitlines())
    assert before == after
    assert "spans" not in after
    assert edited["spans"] == [{"kind": "phrase", "first": 0, "end": 2}]
    changes = {"form": "ね こ", "lemma": '"猫"', "feats": "Number=Sing"}
    assert edited["tokens"][0] == before["tokens"][0] | changes
    firsts = [line.split("\t")[1:6] for line in as_conllu.splitlines() if line.startswith("1\t")]
    plain = ["猫", "猫", "_", "名詞-一般", "_"]
    assert firsts == [plain, ["ね こ", '"猫"', "_", "名詞-一般", "Number=Sing"], plain]


def test_the_version_names_the_path_in_use(kyusu):
    assert f"search: {simd.available()[-1]}" in kyusu("--version", env={"KYUSU_SIMD": ""}).stdout
    assert "search: portable" in kyusu("--version", env={"KYUSU_SIMD": "portable"}).stdout


@pytest.mark.parametrize("command", ["--version", "analyze"])
def test_an_unknown_path_is_refused(kyusu, command):
    error = kyusu(command, stdin="猫", env={"KYUSU_SIMD": "neon"}, status=2).stderr
    assert "KYUSU_SIMD is 'neon', but there is no such path; use portable" in error


def test_every_path_prints_the_same_bytes(kyusu):
    text = "".join(f"{line}\n" for line in JAPANESE + OTHER_SCRIPTS + corpus_lines(20))
    runs = (kyusu("analyze", stdin=text, env={"KYUSU_SIMD": name}) for name in simd.available())
    [output] = {run.stdout for run in runs}
    assert output.count("EOS\n") == text.count("\n")
