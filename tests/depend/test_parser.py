import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu.classify._examples import Examples
from kyusu.depend._parser import Parser
from kyusu.depend._teacher import Teacher
from kyusu.errors import DataError
from kyusu.model.file import ModelFile, json_section
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.engine import Engine, EngineOptions, check_model
from parsing import is_projective, is_tree, projective_trees, train

SHIFT, LEFT, RIGHT, WAIT = range(4)
WORDS = Mode(given_tokens=True)


@pytest.fixture(scope="module")
def sections(tmp_path_factory):
    return train(tmp_path_factory.mktemp("parser"), method="svm")


def bare_worker(sections):
    return Engine(ModelFile.from_sections(sections), EngineOptions(parse=False)).new_worker()


def teach(sections, parser, arcs):
    """Return the tokens that the teacher leaves, and the moves and relations that it keeps."""
    worker, moves, relations = bare_worker(sections), Examples(), Examples()
    teacher = Teacher(worker.line, ModelFile.from_sections(parser), moves, relations)
    worker.add_stage(teacher)
    teacher.expect(arcs)
    tokens = worker.paths("dog " * len(arcs), None, WORDS)[0][0]
    return tokens, list(moves.labels()), list(relations.labels())


def with_weights(sections, make_rows, name="parser"):
    """Give every slot of a classifier a row from `make_rows(n_rows, width)`."""
    sections = {key: value for key, value in sections.items() if not key.startswith("screen")}
    shape = json.loads(sections[f"{name}.shape"]) | {"bits": 8}
    n_blocks = (256 + shape["classes"] // shape["width"]) // 32 + 1
    blocks = [(2**32 - 1, 1 + 32 * block) for block in range(n_blocks)]
    return sections | {
        f"{name}.shape": json_section(shape),
        f"{name}.blocks": np.array(blocks, np.uint32),
        f"{name}.weights": np.array(make_rows(1 + 32 * n_blocks, shape["width"]), np.int16),
    }


def at_random(sections, seed, bias=(0, 0, 0, 0)):
    random = np.random.default_rng(seed)
    sections = with_weights(sections, lambda *size: random.integers(-99, 99, size), "relations")
    return with_weights(sections, lambda *size: random.integers(-99, 99, size) + bias)


def always(sections, move):
    return with_weights(sections, lambda n_rows, width: [np.arange(width) == move] * n_rows)


@given(projective_trees())
def test_the_gold_moves_rebuild_every_projective_tree(sections, heads):
    names = json.loads(sections["parser"])["names"]
    arcs = [(head, word % len(names) if head else -1) for word, head in enumerate(heads)]
    tokens, moves, relations = teach(sections, {"parser": sections["parser"]}, arcs)
    assert [(t.head, t.relation) for t in tokens] == [(h, [*names, "root"][r]) for h, r in arcs]
    assert moves.count(LEFT) + moves.count(RIGHT) == len(relations) == len(heads) - 1


@pytest.mark.parametrize(("waits", "third"), [(True, WAIT), (False, SHIFT)])
def test_an_incomplete_child_waits(sections, waits, third):
    options = json.loads(sections["parser"])
    options["moves"]["wait"] = waits
    # saw a girl with glasses
    arcs = [(0, -1), (3, 0), (1, 0), (5, 0), (3, 0)]
    moves = teach(sections, {"parser": json_section(options)}, arcs)[1]
    assert moves == [SHIFT, RIGHT, third, SHIFT, RIGHT, LEFT, LEFT]


def test_after_an_error_the_oracle_sends_an_orphan_to_its_grandparent(sections):
    # Word 2 is attached too soon, which leaves word 3 without its head.
    tokens, moves, relations = teach(sections, always(sections, LEFT), [(0, -1), (1, 2), (2, 3)])
    assert [token.head for token in tokens] == [0, 1, 1]
    assert (moves, relations) == ([WAIT, LEFT], [2])


@given(
    st.integers(0, 2**32),
    st.tuples(*[st.integers(-20, 20)] * 4),
    st.text("the dog.雨 ,\u3000", max_size=300) | st.text(max_size=50),
    st.sampled_from([0, 3]),
)
def test_any_model_on_any_input_yields_a_tree(sections, seed, bias, text, n_best):
    engine = Engine(ModelFile.from_sections(at_random(sections, seed, bias)), EngineOptions())
    for tokens, _ in engine.new_worker().paths(text, None, Mode(n_best=n_best)):
        heads = [token.head for token in tokens]
        assert not tokens or (is_tree(heads) and is_projective(heads))
        assert all((token.relation == "root") == (token.head == 0) for token in tokens)


@pytest.mark.parametrize("kind", ["trained", "random", SHIFT, LEFT, RIGHT, WAIT])
def test_a_long_sentence_takes_linear_work(sections, kind):
    if kind != "trained":
        sections = (
            at_random(sections, 1, (8, 0, 0, 0)) if kind == "random" else always(sections, kind)
        )
    worker = bare_worker(sections)
    parser = Parser(worker.line)
    worker.add_stage(parser)
    tokens = worker.paths("a dog sees the cat of Rome . my bird " * 500, None, WORDS)[0][0]
    assert len(tokens) == 5000
    assert [token.head for token in tokens].count(0) == 1
    assert parser.n_steps < 40 * 5000
    # A decision whose context has not changed is not made again.
    assert parser.n_decisions < 10 * 5000


@pytest.mark.parametrize(
    "change", [{"names": ["det"]}, {"names": 3}, {"names": [1]}, {"moves": {}}, {"relations": []}]
)
def test_damaged_settings_are_refused(sections, change):
    damaged = sections | {"parser": json_section(json.loads(sections["parser"]) | change)}
    with pytest.raises(DataError, match="damaged"):
        Engine(ModelFile.from_sections(damaged), EngineOptions()).new_worker()


@pytest.mark.parametrize("key", ["left_context", "right_context"])
def test_a_vast_context_is_refused_at_once(sections, key):
    options = json.loads(sections["parser"])
    options["moves"][key] = 2**31
    damaged = sections | {"parser": json_section(options)}
    with pytest.raises(DataError, match="damaged"):
        Engine(ModelFile.from_sections(damaged), EngineOptions()).new_worker()


@pytest.mark.parametrize("name", ["parser", "relations"])
def test_truncated_weights_are_refused(sections, name):
    damaged = sections | {f"{name}.weights": sections[f"{name}.weights"][:2]}
    with pytest.raises(DataError, match="out of range"):
        check_model(ModelFile.from_sections(damaged))
