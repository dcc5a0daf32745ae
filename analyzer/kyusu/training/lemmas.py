"""Train the stage that makes lemmas. It learns from each different word once, however common."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from kyusu.classify._choices import Lesson
from kyusu.classify._edits import MAX_LETTERS
from kyusu.classify.choices import commonest, pack_lists, train_judge
from kyusu.classify.edits import NO_CHANGE, Edit, find_edit, pack_edits
from kyusu.corpus.types import BLANK, STAR
from kyusu.lemma._lemmas import N_CASING_LABELS, Lemmatizer, casing_in, keys_of
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.training.material import Material, learning_of

_AS_GIVEN = 0  # a casing, as in _edits.pxd
_MAX_EDITS = 50_000


class _Word(NamedTuple):
    form: str
    tag: int
    top: int
    feats: str
    lemma: str


def train_lemmas(material: Material, markov: Sections) -> Sections:
    counts = _count_words(material, markov["tags.parts"][:, 1].tolist())
    edit_of = {word: find_edit(word.form, word.lemma) for word in counts}
    commonest_edits = [edit for edit, _ in Counter(edit_of.values()).most_common(_MAX_EDITS)]
    edits = {edit: n for n, edit in enumerate(dict.fromkeys([NO_CHANGE, *commonest_edits]))}
    answers = {w: [edits[edit], _casing(w, edit)] for w, edit in edit_of.items() if edit in edits}
    keys = {word: keys_of(*word) for word in answers}

    by_ending: defaultdict[int, Counter[int]] = defaultdict(Counter)
    casings: defaultdict[int, Counter[int]] = defaultdict(Counter)
    forms: defaultdict[int, set[str]] = defaultdict(set)
    for word, (ending_key, _, lemma_key) in keys.items():
        by_ending[ending_key][answers[word][0]] += 1
        casings[lemma_key][casing_in(word.lemma)] += counts[word]
        forms[lemma_key].add(word.form)
    exceptions = {keys[word][1]: answers[word] for word in _exceptions(counts) if word in keys}
    lists = {key: commonest(n) for key, n in by_ending.items()}
    lists |= {key: commonest(n, 1) for key, n in casings.items()} | exceptions

    table = material.recipe["lemmas"]
    sections = {
        "lemmas": json_section({"features": table["features"], "exceptions": len(exceptions)})
    }
    sections |= pack_lists("lemmas.lists", lists) | pack_edits("lemmas.edits", list(edits))
    lesson = Lesson()
    lemmatizer = Lemmatizer(ModelFile.from_sections(sections), lesson)
    for word, (edit, casing) in answers.items():
        lesson.expect([N_CASING_LABELS + edit, casing])
        # Were the word new, so would be a lemma that no other word has.
        lemma_key = keys[word][2]
        lemmatizer.study(*word[:4], lemma_key if len(forms[lemma_key]) == 1 else 0)
    labels = [[label] for label in range(N_CASING_LABELS + len(edits))]
    return sections | train_judge("lemmas", lesson, labels, learning_of(table), 1)


def _count_words(material: Material, tops: list[int]) -> Counter[_Word]:
    at = material.corpus.fields.lemma or 0
    written = Counter(
        (word.surface, tag, word.feats, word.features[at])
        for index, sentence in enumerate(material.corpus.sentences)
        for word, tag in zip(sentence.words, material.word_tags(index), strict=True)
        if word.features[at] != BLANK or word.features[at] is STAR
    )
    counts: Counter[_Word] = Counter()
    for (surface, tag, feats, lemma), count in written.items():
        form = material.spell(surface)
        if form and max(len(form), len(lemma)) <= MAX_LETTERS:
            counts[_Word(form, tag, tops[tag], feats, form if lemma == surface else lemma)] += count
    return counts


def _casing(word: _Word, edit: Edit) -> int:
    """Return the case to put the edited form in. If that is right as it is, it stays."""
    kept = word.form[len(edit.old_start) : len(word.form) - len(edit.old_end)]
    edited = edit.new_start + kept + edit.new_end
    casing = casing_in(word.lemma)
    return _AS_GIVEN if casing == casing_in(edited) else casing


def _exceptions(counts: Counter[_Word]) -> Iterator[_Word]:
    """Yield the words whose FEATS call for another lemma than their form and tag mostly have."""
    by_entry: defaultdict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    by_feats: dict[tuple[str, int, str], _Word] = {}
    for word, count in counts.most_common():
        by_entry[word.form, word.tag][word.lemma] += count
        by_feats.setdefault((word.form, word.tag, word.feats), word)
    for word in by_feats.values():
        if word.lemma != by_entry[word.form, word.tag].most_common(1)[0][0]:
            yield word
