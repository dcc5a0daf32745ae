"""Train the stages that follow the search: the reviser and the classifier taggers."""

from collections import Counter
from typing import Any

import numpy as np

from kyusu.classify import training as classify
from kyusu.classify._atoms import ATOM_NAMES
from kyusu.classify._choices import Lesson
from kyusu.classify._examples import Examples
from kyusu.classify._templates import Templates
from kyusu.classify.choices import train_parts
from kyusu.errors import OptionError
from kyusu.lemma._lemmas import lemma_templates
from kyusu.lexicon._pack import pack_lexicon
from kyusu.lexicon.words import Words
from kyusu.markov.events import COST_FACTOR
from kyusu.markov.joining import rare_signs
from kyusu.markov.vocabulary import Ints, number
from kyusu.model.file import Sections, json_section
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.spans import token_spans
from kyusu.progress import track
from kyusu.revise._reviser import Teacher
from kyusu.tagger._tagger import TagTeacher
from kyusu.training.feature_counts import check_room
from kyusu.training.material import Material, learning_of, text_and_spans
from kyusu.training.multiwords import MultiwordTeacher
from kyusu.training.recipe import Recipe

_NARROW_MARGIN = 4.0
# With scope "unknown", a tag is a class if this many once-seen words have it.
_MIN_OPEN_WORDS = 3
_MAX_OPEN_CLASSES = 64
# The tagger reads up to six candidate tags of a word, each alone and with its order.
_CANDIDATE_FEATURES = 12


def check_templates(recipe: Recipe) -> None:
    """Find a faulty template, or too many features, before any training."""
    for name in "reviser", "tagger", "spaced", "multiwords", "feats", "lemmas":
        features = recipe[name]["features"]
        try:
            if name == "lemmas":
                lemma_templates(features)
            else:
                Templates(features, recipe[name].get("plain_features", []), ATOM_NAMES)
        except OptionError as error:
            raise OptionError(f"{name}: {error}") from None
    table = recipe["reviser"]
    paired = {"features": len(table["features"])}
    check_room("reviser", paired, len(table["plain_features"]), table["kernel"] == "poly2")
    table = recipe["tagger"]
    if table["method"] not in ("lattice", "most-frequent"):
        paired = {
            "features": len(_tagger_templates(table, "features")),
            "candidate_reach": _CANDIDATE_FEATURES * max(2 * table["candidate_reach"] + 1, 0),
        }
        is_second_order = table["method"].startswith("svm") and table["degree"] == 2
        n_plain = len(_tagger_templates(table, "plain_features"))
        check_room("tagger", paired, n_plain, is_second_order)


def _tagger_templates(table: dict[str, Any], key: str) -> list[str]:
    return [
        text for text in table[key] if table["words"] or not ("word" in text or "lower[" in text)
    ]


def train_reviser(material: Material, report: dict[str, Any]) -> Sections:
    table = material.recipe["reviser"]
    keys = "features", "plain_features", "per_tag", "candidates", "decision", "bonus"
    options = {key: table[key] for key in keys}
    options["margin"] = round(table["margin"] * COST_FACTOR)
    # Such candidates are half of the lattice, and so far behind that a narrow margin has few.
    options["skips_losers"] = table["margin"] <= _NARROW_MARGIN
    examples = Examples()
    n_steps = n_missed = 0
    folds = material.folds() if table["held_out"] else [material.whole(table["cutoff"])]
    for fold in track(folds, "ranking"):
        worker = fold.engine.new_worker()
        teacher = Teacher(worker.lattice, options, examples)
        worker.add_stage(teacher)
        for index in fold.sentences:
            text, spans = text_and_spans(material.pieces.sentences[index])
            teacher.expect(material.tagged_spans(index, spans))
            worker.render_spans(text, spans if table["given_tokens"] else None, 0, Writer(), Mode())
        n_steps, n_missed = n_steps + teacher.n_steps, n_missed + teacher.n_missed

    ranks, is_gold = np.divmod(np.array(examples.labels(), np.int64), 2)
    indexes = np.arange(len(examples))
    if table["decision"] == "accept":
        tasks = classify.make_tasks(indexes, 0, 2 * is_gold - 1)
    else:
        # Each step has one gold candidate, which must beat each of the others.
        gold_of = indexes[is_gold == 1][(ranks == 0).cumsum() - 1]
        tasks = classify.make_tasks(gold_of[is_gold == 0], 0, 1, indexes[is_gold == 0])
    report |= {"reviser_examples": len(examples), "reviser_missed": round(n_missed / n_steps, 4)}
    degree = 2 if table["kernel"] == "poly2" else 1
    sections = classify.train_svm("reviser", examples, tasks, learning_of(table), degree=degree)
    return {"reviser": json_section(options), **sections}


def train_tagger(
    material: Material,
    markov: Sections,
    multiwords: MultiwordTeacher | None,
    report: dict[str, Any],
) -> Sections:
    table = material.recipe["tagger"]
    keys = "method", "scope", "features", "plain_features", "candidate_reach", "trusted_count"
    options = {key: table[key] for key in keys}
    options |= {key: _tagger_templates(table, key) for key in ("features", "plain_features")}
    options["rare_signs"] = rare_signs(material.vocabulary, material.classes)
    if table["method"] == "softmax":
        options["skips_slips"] = True
    if table["ready_split"]:
        options["doubts_spaces"] = True
    classes = _classes(material, table["scope"])
    tags = Words()
    for tag in classes:
        tags.add("tags", material.vocabulary.row_of(tag), 0, 0, 0, tag)
    sections = pack_lexicon("tags", tags, markov["matrix.left_map"], markov["matrix.right_map"])
    factors = None
    is_factored = table["factored"] and table["method"] in ("svm-ovr", "softmax")
    if is_factored or table["method"] == "softmax":
        parts = [material.vocabulary.tags[tag] if is_factored else (tag,) for tag in classes]
        factors = number(part for tag in parts for part in enumerate(tag)).reshape(len(parts), -1)
        sections["tagger.factors"] = factors.astype(np.uint16)
    options["factors"] = 0 if factors is None else factors.shape[1]
    sections["tagger"] = json_section(options)
    if table["method"] == "most-frequent":
        return sections

    examples = _tagger_examples(material, options, classes, multiwords)
    report["tagger_examples"] = len(examples)
    if factors is not None and table["method"] == "softmax":
        return sections | train_parts("tagger", examples, factors.tolist(), learning_of(table))
    if factors is not None:
        return sections | _train_factored(examples, factors, table)
    return sections | _train_classifier(examples, len(classes), table)


def _tagger_examples(
    material: Material,
    options: dict[str, Any],
    classes: dict[int, int],
    multiwords: MultiwordTeacher | None,
) -> Examples:
    """Some sentences come as ready-split words do, so that the tagger can do without spaces."""
    examples, lesson = Examples(), Lesson()
    share = material.recipe["tagger"]["ready_split"]
    for fold in track(material.folds(), "tagging"):
        worker = fold.engine.new_worker()
        if multiwords:
            multiwords.join(worker, lesson)
        teacher = TagTeacher(worker.line, options, examples)
        worker.add_stage(teacher)
        for index in fold.sentences:
            teacher.expect([(tag, classes.get(tag)) for tag in material.word_tags(index)])
            if index * share % 1 + share >= 1:
                lesson.expect([])
                text, spans = token_spans(w.surface for w in material.corpus.sentences[index].words)
            else:
                lesson.expect(multiwords.answers(index) if multiwords else [])
                text, spans = text_and_spans(material.pieces.sentences[index])
            worker.render_spans(text, spans, 0, Writer(), Mode())
    return examples


def _classes(material: Material, scope: str) -> dict[int, int]:
    """Number the tags that the tagger chooses from, those commonest among rare words first."""
    vocabulary = material.vocabulary
    counts = vocabulary.counts()
    rare = Counter(vocabulary.tag_ids[counts == 1].tolist())
    seen = set(vocabulary.tag_ids[counts > 0].tolist())
    for index, sentence in enumerate(material.corpus.sentences):
        seen.update(material.word_tags(index) if sentence.multiwords else ())
    tags = sorted(seen, key=lambda tag: (-rare[tag], tag))
    if scope == "unknown":
        new = Counter(vocabulary.tag_ids[(counts == 1) & ~vocabulary.in_lexicon].tolist())
        common = [
            tag for tag, count in new.most_common(_MAX_OPEN_CLASSES) if count >= _MIN_OPEN_WORDS
        ]
        tags = common or tags
    return {tag: number for number, tag in enumerate(tags)}


def _train_factored(examples: Examples, factors: Ints, table: dict[str, Any]) -> Sections:
    """Train one SVM for each value of each part of a tag, against the rest."""
    n_outputs = int(factors.max()) + 1
    signs = np.full((len(factors), n_outputs), -1, np.int8)
    np.put_along_axis(signs, factors, 1, axis=1)
    indexes = np.arange(len(examples), dtype=np.int32)[:, None]
    tasks = classify.make_tasks(
        indexes, np.arange(n_outputs), signs[np.array(examples.labels(), np.int64)]
    )
    return classify.train_svm(
        "tagger", examples, tasks, learning_of(table), n_classes=n_outputs, degree=table["degree"]
    )


def _train_classifier(examples: Examples, n_classes: int, table: dict[str, Any]) -> Sections:
    learning, method = learning_of(table), table["method"]
    if method == "decision-list":
        return classify.train_decision_list("tagger", examples, n_classes, learning)
    if method == "maxent":
        return classify.train_maxent("tagger", examples, n_classes, learning)
    is_pairwise = method == "svm-pairwise"
    return classify.train_class_svms(
        "tagger", examples, n_classes, learning, degree=table["degree"], is_pairwise=is_pairwise
    )
