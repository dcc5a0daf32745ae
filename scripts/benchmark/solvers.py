"""Train one classifier on a treebank's words: solvers.py svm|maxent kyusu|scikit-learn CORPUS.

The SVM tells nouns from the rest under the second-order kernel; maximum entropy gives the UPOS.
"""

import sys
import zlib

import numpy as np

from kyusu.classify import training
from kyusu.classify._examples import Examples
from kyusu.corpus.reading import read_corpus
from kyusu.markov.vocabulary import Ints, number

_BITS = 20
_REACH = 3


def read(path: str) -> tuple[Ints, Ints]:
    """Return each word's 28 features, about as many as the parser has, and its tag."""
    words = [word for sentence in read_corpus(path).sentences for word in sentence.words]
    columns = []
    for part in slice(None), slice(2), slice(-2, None), slice(-3, None):
        values = np.array([zlib.crc32(word.surface[part].encode()) for word in words])
        columns += [np.roll(values, step) for step in range(-_REACH, _REACH + 1)]
    features = np.column_stack(columns) * len(columns) + np.arange(len(columns))
    return features, number(word.features[0] for word in words)


def with_kyusu(is_svm: bool, features: Ints, labels: Ints) -> None:
    examples = Examples()
    for row, label in zip(features, labels, strict=True):
        examples.append(row.tolist(), label)
    if is_svm:
        tasks = training.make_tasks(np.arange(len(labels)), 0, 2 * labels - 1)
        training.train_svm("", examples, tasks, training.Learning(0.01, bits=_BITS), degree=2)
    else:
        training.train_maxent("", examples, int(labels.max()) + 1, training.Learning(4, 4, _BITS))


def with_scikit_learn(is_svm: bool, features: Ints, labels: Ints) -> None:
    from scipy.sparse import csr_matrix
    from sklearn.linear_model import LogisticRegression
    from sklearn.svm import LinearSVC

    slots = (features % 1_000_003).astype(np.int32)
    if is_svm:
        first, second = np.triu_indices(slots.shape[1])
        slots = (slots[:, first] * 1021 + slots[:, second]) % (1 << _BITS)
    starts = np.arange(0, slots.size + 1, slots.shape[1])
    matrix = csr_matrix((np.ones(slots.size), slots.ravel(), starts))
    model = LinearSVC(C=0.01, loss="hinge", tol=0.05) if is_svm else LogisticRegression(C=4)
    model.fit(matrix, labels)


if __name__ == "__main__":
    task, library, corpus = sys.argv[1:]
    rows, tags = read(corpus)
    is_commonest = (tags == np.bincount(tags).argmax()).astype(np.int64)
    solve = with_kyusu if library == "kyusu" else with_scikit_learn
    solve(task == "svm", rows, is_commonest if task == "svm" else tags)
