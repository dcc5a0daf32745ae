"""Which of CoNLL-U's layers of words a corpus has, and the stages that learn them."""

from dataclasses import replace

from kyusu.corpus.types import BLANK, Corpus
from kyusu.errors import warn
from kyusu.model.file import Sections
from kyusu.training.feats import train_feats
from kyusu.training.lemmas import train_lemmas
from kyusu.training.material import Material

# With more, the search and the tagger would be slow, and see too little of each.
_MAX_SEARCHED_XPOS = 120


def without_large_xpos(corpus: Corpus) -> Corpus:
    """Take an XPOS that spells out a word's morphology out of its tag. It then goes with FEATS."""
    fields = corpus.fields
    if fields.upos is None or not _has_values(corpus, fields.upos) or fields.xpos is None:
        return corpus
    values = {word.features[fields.xpos] for s in corpus.sentences for word in s.words}
    if len(values) <= _MAX_SEARCHED_XPOS:
        return corpus
    return replace(corpus, fields=replace(fields, pos=[fields.upos]))


def has_multiwords(corpus: Corpus) -> bool:
    return any(sentence.multiwords for sentence in corpus.sentences)


def _has_feats(corpus: Corpus) -> bool:
    return any(word.feats for sentence in corpus.sentences for word in sentence.words)


def _has_values(corpus: Corpus, index: int | None) -> bool:
    words = (word for sentence in corpus.sentences for word in sentence.words)
    return index is not None and any(word.features[index] != BLANK for word in words)


def warn_of_missing_layers(corpus: Corpus) -> None:
    fields = corpus.fields
    layers = {
        "multiword tokens": has_multiwords(corpus),
        "lemmas": _has_values(corpus, fields.lemma),
        "UPOS": _has_values(corpus, fields.upos),
        "XPOS": _has_values(corpus, fields.xpos),
        "FEATS": _has_feats(corpus),
    }
    missing = [name for name, is_there in layers.items() if not is_there]
    if missing and corpus.format == "conllu":
        warn(f"the corpus has no {', no '.join(missing)}; the model is trained without")


def train_layers(material: Material, markov: Sections) -> Sections:
    """Train the stages that follow the tagger: FEATS and lemmas."""
    corpus = material.corpus
    sections: Sections = {}
    if _has_feats(corpus) or corpus.fields.xpos not in (None, *corpus.fields.pos):
        sections |= train_feats(material)
    if corpus.format == "conllu" and _has_values(corpus, corpus.fields.lemma):
        sections |= train_lemmas(material, markov)
    return sections
