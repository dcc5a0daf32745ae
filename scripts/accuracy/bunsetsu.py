"""Bunsetsu and their arcs on KWDLC's test set, from each kind of input."""

from accuracy.runs import Rows, corpus, dataset_of, train
from kyusu import evaluate


def by_input() -> Rows:
    yield ["input", "bunsetsu F", "arc F"]
    analyzer = train("ja-juman", {"parser.enabled": True})
    test = corpus(dataset_of("ja-juman").test)
    for name, scores in (
        ("raw text", evaluate(test, analyzer)),
        ("gold words", evaluate(test, analyzer, gold_tokens=True)),
        ("gold words, tags and bunsetsu", evaluate(test, analyzer, gold_chunks=True)),
    ):
        yield [name, scores["bunsetsu"].f, scores["arcs"].f]
