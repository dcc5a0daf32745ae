"""Our solvers against scikit-learn's, and the table of weights against plain Python."""

import itertools
import random

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.svm import LinearSVC

from kyusu.classify import training
from kyusu.classify._classifier import Classifier
from kyusu.classify._examples import Examples
from kyusu.classify.training import Learning
from kyusu.model.file import ModelFile

N_FEATURES = 14
EXACT = {"prune": 0, "bits": 22}


def seeded(n_classes, n_examples=240):
    rng = random.Random(n_classes)
    rows = [sorted(rng.sample(range(N_FEATURES), 4)) for _ in range(n_examples)]
    labels = [(row[0] + row[1] + (rng.random() < 0.1)) % n_classes for row in rows]
    examples = Examples()
    for row, label in zip(rows, labels, strict=True):
        examples.append(row, label)
    return rows, np.array(labels), examples


def matrix(rows, pair_weight=0):
    pairs = list(itertools.combinations(range(N_FEATURES), 2))
    return np.array(
        [
            [k in row for k in range(N_FEATURES)]
            + [(a in row and b in row) * pair_weight**0.5 for a, b in pairs]
            for row in rows
        ]
    )


def load(sections):
    classifier = Classifier(ModelFile.from_sections(sections), "c")
    classifier.check()
    return classifier


def reference_svm(x, y):
    return LinearSVC(C=0.1, loss="hinge", fit_intercept=False, tol=1e-6, max_iter=10**5).fit(x, y)


@pytest.mark.parametrize(("degree", "n_classes"), [(1, 3), (2, 3), (1, 11), (2, 11)])
def test_one_versus_rest_agrees_with_liblinear(degree, n_classes):
    rows, labels, examples = seeded(n_classes)
    tasks = training.one_versus_rest(labels, n_classes)
    learning = Learning(cost=0.1, passes=500, **EXACT)
    ours = load(
        training.train_svm("c", examples, tasks, learning, n_classes=n_classes, degree=degree)
    )
    x = matrix(rows, training.KERNEL_PAIR_WEIGHT * (degree == 2))
    theirs = reference_svm(x, labels).decision_function(x)
    assert np.abs(np.array(ours.outputs(examples)) - theirs).mean() < 0.03


def test_pairs_with_their_weight_are_the_polynomial_kernel():
    x = matrix(seeded(2)[0][:20], training.KERNEL_PAIR_WEIGHT)
    single = x[:, :N_FEATURES]
    assert 3 * x @ x.T + 1 == pytest.approx((single @ single.T + 1) ** 2)


def test_pairwise_agrees_with_liblinear_and_votes():
    rows, labels, examples = seeded(5)
    learning = Learning(cost=0.1, passes=500, **EXACT)
    tasks = training.pairwise(labels, 5)
    ours = load(training.train_svm("c", examples, tasks, learning, n_classes=5, is_pairwise=True))
    x, outputs = matrix(rows), np.array(ours.outputs(examples))
    votes = np.zeros((len(rows), 5))
    for output, (high, low) in enumerate((a, b) for a in range(5) for b in range(a)):
        chosen = np.isin(labels, [high, low])
        theirs = reference_svm(x[chosen], labels[chosen]).decision_function(x)
        assert np.abs(outputs[:, output] - theirs).mean() < 0.05
        votes[:, high] += outputs[:, output] > 0
        votes[:, low] += outputs[:, output] < 0
    assert (votes[range(len(rows)), ours.predict(examples)] == votes.max(axis=1)).all()


def test_ranking_agrees_with_liblinear_on_differences():
    rows, labels, examples = seeded(2)
    winners, losers = np.flatnonzero(labels == 1)[:80], np.flatnonzero(labels == 0)[:80]
    tasks = training.make_tasks(winners, 0, 1, losers)
    ours = load(training.train_svm("c", examples, tasks, Learning(cost=0.1, passes=500, **EXACT)))
    x = matrix(rows)
    signs = np.resize([1, -1], 80)
    theirs = reference_svm((x[winners] - x[losers]) * signs[:, None], signs).decision_function(x)
    assert np.abs(np.array(ours.outputs(examples))[:, 0] - theirs).mean() < 0.05


def test_maximum_entropy_agrees_with_logistic_regression():
    rows, labels, examples = seeded(4)
    ours = load(training.train_maxent("c", examples, 4, Learning(cost=1.0, passes=200, **EXACT)))
    weights = np.exp(ours.outputs(examples))
    x = matrix(rows)
    theirs = (
        LogisticRegression(C=1.0, fit_intercept=False, tol=1e-8).fit(x, labels).predict_proba(x)
    )
    assert np.abs(weights / weights.sum(axis=1, keepdims=True) - theirs).max() < 0.02


def test_the_cutoff_drops_rare_features():
    examples = Examples()
    for row, label in [([1], 0)] * 3 + [([2], 1)] * 2:
        examples.append(row, label)
    outputs = load(training.train_maxent("c", examples, 2, Learning(cutoff=2, **EXACT))).outputs(
        examples
    )
    assert outputs[0][0] > 0 and outputs[-1] == [0, 0]


def test_a_decision_list_follows_its_surest_feature():
    examples = Examples()
    # Features 1 and 2 each say class 0 three times in four, and feature 3 says class 1 always.
    for row, label in [([1, 2], 0)] * 3 + [([1, 2, 3], 1), ([3], 1)]:
        examples.append(row, label)
    ours = load(training.train_decision_list("c", examples, 2, Learning(**EXACT)))
    assert ours.outputs(examples)[3] == pytest.approx([3 / 4.1, 2 / 2.1], abs=1e-3)
    assert ours.predict(examples) == [0, 0, 0, 1, 1]


def test_pruning_shrinks_the_table():
    _, labels, examples = seeded(3)

    def size(prune):
        tasks = training.one_versus_rest(labels, 3)
        sections = training.train_svm(
            "c", examples, tasks, Learning(prune=prune), n_classes=3, degree=2
        )
        return len(sections["c.weights"])

    assert 1 < size(0.2) < size(0)
