"""The one corpus type: what readers make, and what training and scoring take."""

from dataclasses import dataclass, field

from kyusu.corpus.chunks import MarkedChunk
from kyusu.lexicon.settings import Fields

# A feature without a value.
BLANK = "*"


class _Star(str):
    __slots__ = ()

    def __reduce__(self) -> str:
        return "STAR"


# A lemma that really is an asterisk. It equals BLANK, so test for it with `is`.
STAR = _Star(BLANK)


@dataclass(slots=True)
class Word:
    surface: str
    # Laid out as `Corpus.fields` says, and all of one length in a corpus. Empty if it has no tags.
    features: tuple[str, ...] = ()
    space_after: bool = False
    head: int | None = None  # from 1, or 0 for the root
    relation: str | None = None
    feats: str = ""  # as in CoNLL-U


@dataclass(slots=True)
class Sentence:
    words: list[Word]
    path: str = ""
    line: int = 0  # where it starts
    # The multiword tokens of CoNLL-U: index of the first word, of the one past the last, and form.
    multiwords: tuple[tuple[int, int, str], ...] = ()
    starts_paragraph: bool = False  # or a document, where the corpus marks them
    chunks: tuple[MarkedChunk, ...] = ()  # its bunsetsu, if the corpus marks them

    @property
    def text(self) -> str:
        """The raw text that an analyzer would be given, with multiword tokens whole."""
        tokens = [word.surface + " " * word.space_after for word in self.words]
        for first, end, form in reversed(self.multiwords):
            tokens[first:end] = [form + " " * self.words[end - 1].space_after]
        return "".join(tokens).rstrip(" ")


@dataclass
class Corpus:
    sentences: list[Sentence]
    # `pos` is empty for a corpus without tags.
    fields: Fields = field(default_factory=lambda: Fields(pos=[]))
    format: str = ""


def tag_indexes(fields: Fields) -> list[int]:
    """Return the features that make up a whole tag: POS levels, conjugation type and form."""
    further = fields.conjugation_type, fields.conjugation_form, fields.lexicon_pos
    return [*fields.pos, *(index for index in further if index is not None)]
