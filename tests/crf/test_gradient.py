"""The learner against a sum over every path of tiny lattices."""

import copy
import math

import numpy as np
import pytest

from kyusu.crf._graphs import FIRST_SPELLED_KIND
from kyusu.crf._learner import EXTRA_WEIGHT, KIND_WEIGHTS, SPELLED_EXTRA_WEIGHT, Learner
from kyusu.crf.prices import LearnedPrices
from kyusu.markov.options import MarkovOptions
from kyusu.pipeline._worker import Mode
from kyusu.training.material import engine_of
from toy_corpus import material, tagged

LINES = "ab/X c/Y", "b/Y bc/X", "a/X b/Y c/Y", "ab/Y ca/X", "c/X cb/Y", "b/X a/Y a/X", "ad/X a/X"
MARGIN = 1.5
MODELS = {
    "rules": {"unknown__suffix_length": 0, "categories__LETTER__length": 2},
    "guesses": {},
    "trigrams": {"markov__frequent_trigrams": 1, "markov__frequent": 3},
    "poc": {"unknown__method": "poc", "characters__sure": 0, "characters__learning__bits": 8},
}


@pytest.fixture(params=MODELS)
def setup(request):
    prepared = material(tagged(*LINES, spaced=False), crf__folds=3, **MODELS[request.param])
    crf = prepared._gather_lattices(MarkovOptions(**prepared.recipe["markov"]))
    return prepared, crf, random_field(crf)


def random_field(crf):
    """Every weight that learning can move gets a value."""
    field = crf._first_field.copy()
    values = np.random.default_rng(0).normal(0, 0.3, len(field.weights))
    field.weights[:] = values * np.isfinite(field.squares)
    field.weights[EXTRA_WEIGHT] = 0.4
    return field


def paths(nodes, field, junction=1, state=0):
    """Yield how often each path has each weight, and how many of its nodes are not gold."""
    if junction == nodes[-1][1]:
        yield {}, 0
    for source, target, kind, extra, row, is_gold in nodes:
        if source != junction:
            continue
        left = field.rows.left_ids[row]
        after = field.branches[left][state] if left in field.branches else field.rows.right_ids[row]
        cells = field.from_parts[state] + field.to_parts[left]
        own = [(int(at), 1) for at in (*field.rows.features[row], *cells, KIND_WEIGHTS + kind)]
        own.append((EXTRA_WEIGHT, -field.theta * extra))
        own.append((SPELLED_EXTRA_WEIGHT, -field.theta * extra * (kind >= FIRST_SPELLED_KIND)))
        for counts, n_wrong in paths(nodes, field, target, after):
            for at, value in own:
                counts[at] = counts.get(at, 0) + value
            yield counts, n_wrong + (not is_gold)


def log_sum_and_means(listed, field):
    scores = [
        MARGIN * n_wrong + sum(float(field.weights[at]) * n for at, n in counts.items())
        for counts, n_wrong in listed
    ]
    total = math.log(sum(map(math.exp, scores)))
    means = np.zeros(len(field.weights))
    for (counts, _), score in zip(listed, scores, strict=True):
        means[list(counts)] += math.exp(score - total) * np.array(list(counts.values()))
    return total, means


def test_loss_and_gradient_are_those_of_every_path(setup):
    _, crf, field = setup
    learner, n_paths = Learner(crf.graphs, field, MARGIN, math.inf, 0), 0
    for index in range(len(crf.graphs)):
        every = list(paths(crf.graphs.nodes_of(index), field))
        n_paths += len(every)
        of_all, all_means = log_sum_and_means(every, field)
        of_gold, gold_means = log_sum_and_means([path for path in every if not path[1]], field)
        loss, slopes = learner.loss_and_gradient(index)
        found = np.zeros(len(field.weights))
        found[list(slopes)] = list(slopes.values())
        assert loss == pytest.approx(of_all - of_gold, abs=1e-4)
        assert found == pytest.approx(gold_means - all_means, abs=1e-4)
    assert n_paths > 5 * len(LINES)


def test_gold_is_the_annotation_where_the_lattice_has_it(setup):
    prepared, crf, field = setup
    index = crf.sentences.index(LINES.index("a/X b/Y c/Y"))
    gold = [node for node in crf.graphs.nodes_of(index) if node[-1]]
    assert [node[:2] for node in gold] == [(1, 3), (3, 5), (5, 7), (7, 9)]
    tags = [field.rows.features[node[4], 0] - crf._features._first_tag for node in gold[:-1]]
    assert tags == prepared.tags_of(crf.sentences[index])


def test_the_compiled_model_scores_a_path_as_the_weights_do(setup):
    """A lattice whose fold is the whole corpus is that of the finished model."""
    prepared, _, _ = setup
    prepared = copy.copy(prepared)
    everything = np.ones(len(LINES), bool)
    prepared._split = lambda *_: [(range(len(LINES)), everything)]
    crf = prepared._gather_lattices(MarkovOptions(**prepared.recipe["markov"]))
    field = random_field(crf)
    model = prepared._markov_model(everything)
    prices = LearnedPrices(model, crf._states, crf._features, field)
    prices._as_unknown = lambda _: 10**6
    worker = engine_of(prepared._sections(model, prices, everything)).new_worker()
    for index, sentence in enumerate(prepared.corpus.sentences):
        every = paths(crf.graphs.nodes_of(crf.sentences.index(index)), field)
        best = max(sum(field.weights[at] * n for at, n in counts.items()) for counts, _ in every)
        assert worker.paths(sentence.text, None, Mode())[0][1] == pytest.approx(-500 * best, abs=12)


def test_a_field_that_lacks_a_row_is_refused(setup):
    _, crf, field = setup
    field.rows = field.rows._replace(features=field.rows.features[:1])
    with pytest.raises(ValueError, match="does not exist"):
        Learner(crf.graphs, field, MARGIN, math.inf, 0)
