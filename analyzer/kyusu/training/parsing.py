"""Train the dependency parser, on tags from models that have not seen the sentences."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from kyusu.classify import training as classify
from kyusu.classify._examples import Examples
from kyusu.corpus.types import Corpus
from kyusu.depend._context import Context
from kyusu.depend._parser import oriented
from kyusu.depend._teacher import Teacher
from kyusu.depend.lifting import lift
from kyusu.errors import DataError, OptionError, warn
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode
from kyusu.progress import track
from kyusu.training.beam import Arc, check_beam, train_beam
from kyusu.training.feature_counts import check_room, most_children
from kyusu.training.material import Fold, Material, engine_of, learning_of, text_and_spans
from kyusu.training.recipe import load_recipe

TrainTagging = Callable[[Material], Sections]

_SVM_KEYS = "explore", "moves", "screen", "relations"
_UNNAMED = "dep"
_MAX_RELATIONS = 500
_MOVES_WITHOUT_WAIT = 3


def check_parser(corpus: Corpus, table: dict[str, Any]) -> None:
    """Find a faulty template, too many features or a column without relations, before training."""
    relation_names(corpus)
    if _uses_beam(table):
        check_beam(table["beam"])
        return
    for name, part in ("moves", table["moves"]), ("relations", table["relations"]):
        try:
            Context(part if name == "moves" else oriented(part, "L", "R"))
        except OptionError as error:
            raise OptionError(f"parser.{name}: {error}") from None
        paired = {"features": len(part["features"])}
        if name == "moves":
            paired |= _window_features(corpus, part)
        check_room(f"parser.{name}", paired, len(part["plain_features"]), part["degree"] == 2)


def _uses_beam(table: dict[str, Any]) -> bool:
    """Under "auto", a recipe that changes a setting of the SVM parser means to have that one."""
    if table["method"] != "auto":
        return bool(table["method"] == "beam")
    usual = load_recipe("generic")["parser"]
    return all(table[key] == usual[key] for key in _SVM_KEYS)


def _window_features(corpus: Corpus, moves: dict[str, Any]) -> dict[str, int]:
    """Count children in the corpus's trees, which come nowhere near eight for every node."""
    n_nodes = moves["left_context"] + 2 + moves["right_context"]
    n_children = 0
    for sentence in corpus.sentences if moves["child_features"] else ():
        if len(sentence.words) > n_children + 1:
            heads = lift([word.head or 0 for word in sentence.words])
            n_children = max(n_children, most_children(heads, moves["left_context"]))
    return {
        "node_features": n_nodes * len(moves["node_features"]),
        "child_features": n_children * len(set(moves["child_features"])),
    }


def train_parser(material: Material, folds: list[Fold], report: dict[str, Any]) -> Sections:
    """`folds` come from `tagging_folds`."""
    names = relation_names(material.corpus)
    trees = _trees(material.corpus, names)
    report["relations"] = len(names)
    if _uses_beam(material.recipe["parser"]):
        return train_beam(material, folds, names, trees, report)
    return _train_svms(material, folds, names, _lifted(trees, report), report)


def _train_svms(
    material: Material,
    folds: list[Fold],
    names: list[str],
    trees: list[list[Arc]],
    report: dict[str, Any],
) -> Sections:
    table = material.recipe["parser"]
    options = {
        "parser": json_section(
            {key: table[key] for key in ("moves", "screen", "relations", "markers")}
            | {"names": names}
        )
    }

    def teach(parser: Sections, some: Iterable[Fold], moves: Examples, relations: Examples) -> None:
        file = ModelFile.from_sections(parser)
        for fold in some:
            worker = fold.engine.new_worker()
            teacher = Teacher(worker.line, file, moves, relations)
            worker.add_stage(teacher)
            for index in fold.sentences:
                teacher.expect(trees[index])
                text, spans = text_and_spans(material.corpus.sentences[index])
                worker.render_spans(text, spans, 0, Writer(), Mode())
            # After an error, or in a later pass, more children are in view than `check_parser` saw.
            paired = {"features and the children in view": teacher.most_paired}
            n_plain = len(table["moves"]["plain_features"])
            check_room("parser.moves", paired, n_plain, table["moves"]["degree"] == 2)

    def learn(moves: Examples, relations: Examples, max_passes: int | None = None) -> Sections:
        n_moves = _MOVES_WITHOUT_WAIT + table["moves"]["wait"]
        screen = {}
        if table["screen"]["margin"] and table["moves"]["degree"] == 2:
            screen = _train("screen", moves, n_moves, table["screen"], max_passes)
        return (
            options
            | screen
            | _train("parser", moves, n_moves, table["moves"], max_passes)
            | _train("relations", relations, len(names), table["relations"], max_passes)
        )

    examples = Examples(), Examples()
    teach(options, track(folds, "oracle"), *examples)
    if table["explore"] and len(folds) > 1:
        for seen, unseen in (folds[::2], folds[1::2]), (folds[1::2], folds[::2]):
            half = Examples(), Examples()
            teach(options, seen, *half)
            teach(learn(*half, table["explore"]), track(unseen, "exploring"), *examples)
    report["parser_examples"] = len(examples[0])
    return learn(*examples)


def tagging_folds(material: Material, train_tagging: TrainTagging) -> list[Fold]:
    """Return, for each fold, the model that `train_tagging` makes of the other folds."""
    fold_of = material.fold_numbers(material.recipe["parser"]["folds"])
    folds = []
    for fold in track(range(fold_of.max() + 1), "parser's folds"):
        # A single sentence cannot be held out.
        rest = material.part((fold_of != fold) | (len(fold_of) == 1))
        engine = engine_of(train_tagging(rest))
        folds.append(Fold(np.flatnonzero(fold_of == fold).tolist(), engine))
    return folds


def relation_names(corpus: Corpus) -> list[str]:
    """Return the relations of words that have a head, the commonest first."""
    counts = Counter(_name(w.relation) for s in corpus.sentences for w in s.words if w.head)
    if len(counts) > _MAX_RELATIONS:
        raise DataError(
            f"the corpus has {len(counts):,} different relations, and a parser takes at most "
            f"{_MAX_RELATIONS}; check that the DEPREL column holds relations",
            corpus.sentences[0].path or None,
        )
    return [name for name, _ in counts.most_common()] or [_UNNAMED]


def _name(relation: str | None) -> str:
    """Only the root may be called so."""
    return relation if relation and relation.partition(":")[0] != "root" else _UNNAMED


def _trees(corpus: Corpus, names: list[str]) -> list[list[Arc]]:
    numbers = {name: number for number, name in enumerate(names)}
    return [
        [(w.head, numbers[_name(w.relation)]) if w.head else (0, -1) for w in sentence.words]
        for sentence in corpus.sentences
    ]


def _lifted(given: list[list[Arc]], report: dict[str, Any]) -> list[list[Arc]]:
    trees, n_lifted = [], []
    for tree in given:
        arcs = list(zip(tree, lift([head for head, _ in tree]), strict=True))
        trees.append([(head, relation) for (_, relation), head in arcs])
        n_lifted.append(sum(old != head for (old, _), head in arcs))
    n_trees = len(n_lifted) - n_lifted.count(0)
    report |= {"lifted_trees": n_trees, "lifted_arcs": sum(n_lifted)}
    if n_trees:
        warn(
            f"{n_trees:,} of {len(trees):,} trees are not projective; the parser learns them with "
            f"{sum(n_lifted):,} of their arcs lifted to a higher head"
        )
    return trees


def _train(
    name: str, examples: Examples, n_classes: int, table: dict[str, Any], max_passes: int | None
) -> Sections:
    learning = learning_of(table)
    learning.passes = min(learning.passes, max_passes or learning.passes)
    is_pairwise = table.get("method") == "svm-pairwise"
    return classify.train_class_svms(
        name, examples, n_classes, learning, degree=table.get("degree", 1), is_pairwise=is_pairwise
    )
