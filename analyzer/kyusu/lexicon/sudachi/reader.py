"""A Sudachi system dictionary as a `Dictionary`."""

import re
from collections.abc import Sequence
from pathlib import Path

from kyusu.collector import paused_collector
from kyusu.errors import DataError
from kyusu.lexicon.dictionary import Connections, Dictionary, check_matrix_size
from kyusu.lexicon.sudachi import rules
from kyusu.lexicon.sudachi.formats import Entry, File, Unusable, open_file
from kyusu.lexicon.words import Words, join_row, quote_value
from kyusu.progress import progress_bar

_KEYS_A_STEP = 10_000
_PLAIN_FORMS = re.compile(",".join(['[^,"* \t][^,"]*'] * 3))


def read_sudachi(path: Path) -> Dictionary:
    try:
        with paused_collector():
            file = open_file(path.read_bytes())
            check_matrix_size(file.costs.shape[0], file.costs.shape[1], path)
            words = _Lister(file).words()
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}", path) from error
    except Unusable as error:
        raise DataError(str(error), path) from None
    except (ValueError, OverflowError) as error:
        cause = "a string is not Unicode" if isinstance(error, UnicodeError) else error
        raise DataError(
            f"the Sudachi dictionary is damaged: {cause}; install it again", path
        ) from error
    name = path.parent.parent.name.replace("_", "-")
    classes = rules.char_classes()
    return Dictionary(
        words,
        rules.unknown_words(min(file.costs.shape), path),
        classes,
        Connections(file.costs),
        rules.settings(
            name if name.startswith("sudachidict") else path.stem, classes, file.is_older
        ),
    )


class _Lister:
    """A word's features are its tag, lemma, reading and normalized form."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._tags = [join_row(tag) for tag in file.tags]
        self._ids = {key: file.ids_at(pointer) for key, pointer in file.keys}
        self._surfaces = {word_id: key for key, ids in self._ids.items() for word_id in ids}
        if len(self._surfaces) != sum(map(len, self._ids.values())):
            raise ValueError("a word has two surfaces")

    def words(self) -> Words:
        words, listed = Words(), list(self._ids.items())
        with progress_bar("reading", len(listed), "word", unit_scale=True) as bar:
            for first in range(0, len(listed), _KEYS_A_STEP):
                for key, ids in (step := listed[first : first + _KEYS_A_STEP]):
                    for entry in map(self._file.entry, ids):
                        words.add(key, self._features(entry), *entry[:4])
                        words.details.append(self._details(key, entry))
                bar.update(len(step))
        n_right_ids, n_left_ids = self._file.costs.shape
        if not words:
            raise ValueError("it has no words")
        if max(words.right_ids) >= n_right_ids or max(words.left_ids) >= n_left_ids:
            raise ValueError("a word has a context id past the matrix")
        return words

    def _features(self, entry: Entry) -> str:
        if entry.tag >= len(self._tags):
            raise ValueError("a word has a part of speech that it does not list")
        forms = f"{entry.lemma},{entry.reading},{entry.normalized}"
        if not _PLAIN_FORMS.fullmatch(forms):
            forms = ",".join(map(quote_value, (entry.lemma, entry.reading, entry.normalized)))
        return f"{self._tags[entry.tag]},{forms}"

    def _details(self, key: str, entry: Entry) -> str:
        """See lattice/_units.pyx."""
        units_a, units_b = entry.parts
        parts = self._parts(key, units_a)
        if not units_b:
            return parts
        return f"{parts}\n{parts if units_b == units_a else self._parts(key, units_b)}"

    def _parts(self, key: str, ids: Sequence[int]) -> str:
        parts = []
        for number, word_id in enumerate(ids if len(ids) > 1 else (), 1):
            piece, is_last = self._surfaces.get(word_id), number == len(ids)
            if piece is not None and (key == piece if is_last else key.startswith(piece)):
                parts.append(f"{len(piece)}#{self._ids[piece].index(word_id)}")
            else:  # It cannot be looked up, or is spelled otherwise within this word.
                part = self._file.entry(word_id)
                piece = key.encode()[: None if is_last else part.n_key_bytes].decode(
                    errors="ignore"
                )
                parts.append(f"{len(piece)},{self._features(part)}")
            key = key[len(piece) :]
        return "\t".join(parts)
