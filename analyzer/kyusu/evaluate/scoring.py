"""Score one corpus against another.

The three levels are those of Asahara and Matsumoto, "Extended Models and Tools for
High-performance Part-of-speech Tagger" (2000).
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import compress

from kyusu.corpus.types import BLANK, STAR, Corpus, tag_indexes
from kyusu.evaluate.alignment import UNPAIRED, Alignment, Side
from kyusu.evaluate.chunks import chunk_measures
from kyusu.evaluate.measures import Confusion, Details, Measure, Ratio
from kyusu.evaluate.scores import Scores
from kyusu.evaluate.tags import Tag, feature, tag_name, tags_of
from kyusu.evaluate.trees import attachments, tree_accuracies
from kyusu.evaluate.universal import judge_feats, span_measures
from kyusu.evaluate.vocabulary import Vocabulary, make_vocabulary
from kyusu.pipeline.analyzer import Analyzer

MAX_CONFUSIONS = 20
_MAX_EXAMPLES = 3


def score(
    gold: Corpus, system: Corpus, known: Corpus | Analyzer | Vocabulary | None = None
) -> Scores:
    """Both must hold the same text. `known` tells which words are known and which ambiguous."""
    return score_with_counts(gold, system, [] if known is None else count_tags(gold, known))


def count_tags(gold: Corpus, known: Corpus | Analyzer | Vocabulary) -> list[int]:
    vocabulary = make_vocabulary(known) if isinstance(known, Corpus | Analyzer) else known
    surfaces = [word.surface for sentence in gold.sentences for word in sentence.words]
    counts = {surface: vocabulary(surface) for surface in set(surfaces)}
    return [counts[surface] for surface in surfaces]


def score_with_counts(gold: Corpus, system: Corpus, n_tags: list[int]) -> Scores:
    """`n_tags` is empty, or what `count_tags` returns."""
    alignment = Alignment(gold, system)
    right = {"segmentation": [partner != UNPAIRED for partner in alignment.partners]}
    gold_tags = tags_of(alignment.gold.words, gold, gold)
    system_tags = tags_of(alignment.system.words, system, gold)
    if not _has_tags(gold_tags) or not _has_tags(system_tags):
        gold_tags, system_tags = [], []
    details = Details(alignment, gold_tags, system_tags, right, n_tags)
    depths = _judge_tags(details) if gold_tags else []
    judge_feats(details)
    _judge_lemmas(details)
    right |= attachments(alignment)

    n_words = alignment.n_system_words, len(alignment.gold.words)
    levels = {level: Measure(sum(flags), *n_words) for level, flags in right.items()}
    levels |= chunk_measures(alignment)
    scores = Scores(len(gold.sentences), span_measures(alignment) | levels, details)
    scores.depths = [levels["segmentation"], *(Measure(correct, *n_words) for correct in depths)]
    scores.split_confusions = _split_confusions(alignment)
    if gold_tags:
        scores.by_pos = _by_pos(details)
        scores.confusions = _confusions(details)
    if n_tags:
        scores.known = _recalls(details, lambda n: n > 0)
        scores.unknown = _recalls(details, lambda n: n == 0)
        scores.ambiguous = _recalls(details, lambda n: n > 1) if gold_tags else {}
    if "uas" in right:
        scores.trees = tree_accuracies(alignment.gold, right["uas"])
    return scores


def _has_tags(tags: list[Tag]) -> bool:
    return any(part != BLANK for tag in tags for part in tag)


def _judge_tags(details: Details) -> list[int]:
    """Add the levels of tags to `details.right`, and return the number right at each depth."""
    fields = details.alignment.gold.corpus.fields
    indexes = tag_indexes(fields)
    unpaired = ("",) * len(indexes)
    found = [
        unpaired if partner == UNPAIRED else details.system_tags[partner]
        for partner in details.alignment.partners
    ]
    pairs = list(zip(details.gold_tags, found, strict=True))
    counts = Counter(pairs)
    if fields.upos is None:
        details.right["pos"] = [ours[0] == theirs[0] for ours, theirs in pairs]
    for level, index in ("pos", fields.upos), ("upos", fields.upos), ("xpos", fields.xpos):
        if index in indexes:
            at = indexes.index(index)
            if level == "pos" or any(ours[at] != BLANK for ours, _ in counts):
                details.right[level] = [ours[at] == theirs[at] for ours, theirs in pairs]
    details.right["all"] = [ours == theirs for ours, theirs in pairs]
    return [
        sum(n for (ours, theirs), n in counts.items() if ours[:depth] == theirs[:depth])
        for depth in range(1, len(indexes) + 1)
    ]


def _lemmas(side: Side) -> list[str | None]:
    index = side.corpus.fields.lemma
    values = [] if index is None else [feature(word.features, index) for word in side.words]
    lemmas = [lemma if lemma != BLANK or lemma is STAR else None for lemma in values]
    return lemmas if any(lemmas) else []


def _system_lemmas(alignment: Alignment) -> list[str | None]:
    """Take a word for its own lemma where a format cannot tell that from having none."""
    always = alignment.gold.corpus.format in ("chasen", "unidic")
    loses_stars = alignment.system.corpus.format not in ("conllu", "knp")
    return [
        lemma or (word.surface if always or (loses_stars and word.surface == BLANK) else None)
        for lemma, word in zip(_lemmas(alignment.system), alignment.system.words, strict=False)
    ]


def _judge_lemmas(details: Details) -> None:
    """As in the CoNLL 2018 shared task, any lemma is right where the gold word has none."""
    gold, system = _lemmas(details.alignment.gold), _system_lemmas(details.alignment)
    if gold and system:
        right = details.right
        right["lemma"] = [
            partner != UNPAIRED and lemma in (None, system[partner])
            for lemma, partner in zip(gold, details.alignment.partners, strict=True)
        ]
        if "all" in right:
            right["all+lemma"] = list(map(bool.__and__, right["all"], right["lemma"]))


def _recalls(details: Details, wanted: Callable[[int], bool]) -> dict[str, Ratio]:
    chosen = list(map(wanted, details.n_tags))
    total = sum(chosen)
    return {level: Ratio(sum(compress(f, chosen)), total) for level, f in details.right.items()}


def _by_pos(details: Details) -> dict[str, dict[str, Measure]]:
    gold = [tag[0] for tag in details.gold_tags]
    ignored = details.alignment.ignored
    n_system = Counter(tag[0] for i, tag in enumerate(details.system_tags) if i not in ignored)
    n_gold = Counter(gold)
    correct = {level: Counter(compress(gold, details.right[level])) for level in ("pos", "all")}
    return {
        pos: {level: Measure(n[pos], n_system[pos], n_gold[pos]) for level, n in correct.items()}
        for pos in sorted(n_gold.keys() | n_system.keys(), key=lambda pos: (-n_gold[pos], pos))
    }


def _confusions(details: Details) -> list[Confusion]:
    words: dict[tuple[Tag, Tag], list[str]] = defaultdict(list)
    right = details.right["all"]
    for index, partner in enumerate(details.alignment.partners):
        if partner != UNPAIRED and not right[index]:
            pair = details.gold_tags[index], details.system_tags[partner]
            words[pair].append(details.alignment.gold.words[index].surface)
    commonest = sorted(words.items(), key=lambda item: -len(item[1]))[:MAX_CONFUSIONS]
    return [
        Confusion(
            tag_name(ours),
            tag_name(theirs),
            len(surfaces),
            tuple(surface for surface, _ in Counter(surfaces).most_common(_MAX_EXAMPLES)),
        )
        for (ours, theirs), surfaces in commonest
    ]


def _split_confusions(alignment: Alignment) -> list[Confusion]:
    counts = Counter(
        (
            " | ".join(alignment.gold.words[index].surface for index in region.gold),
            " | ".join(alignment.system.words[index].surface for index in region.system),
        )
        for region in alignment.splits
    )
    return [Confusion(*pair, n) for pair, n in counts.most_common(MAX_CONFUSIONS)]
