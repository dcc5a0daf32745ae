"""Tell the MeCab rows that were written for this model from those written for another."""

import functools
from collections import defaultdict
from collections.abc import Iterator

from kyusu.errors import DataError
from kyusu.lexicon.layouts import layouts, recognize
from kyusu.lexicon.mecab.rows import Row, check_ids
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.user.entries import EntryMaker, listed_in, pos_in
from kyusu.lexicon.user.kinds import Tag
from kyusu.lexicon.user.listed import Item, Listed
from kyusu.lexicon.user.notes import Notes
from kyusu.lexicon.user.pos_names import levels_of
from kyusu.lexicon.words import split_row

_N_SAMPLES = 200
_FEWEST_TELLING = 9  # features, whose number alone tells a layout
_FOREIGN = "the row of {} is for another dictionary, so its ids and cost were inferred anew"

# Rows with equally many features, by their place in the list.
_Group = dict[int, tuple[Row, list[str]]]


class RowReview:
    """`shape` is the matrix's. With `is_mecab`, MeCab itself would use any row as written."""

    def __init__(self, maker: EntryMaker, shape: tuple[int, int], is_mecab: bool) -> None:
        self._tagging = maker.tagging
        self._kinds = maker.kinds
        self._shape = shape
        self._is_mecab = is_mecab
        self._fits = functools.cache(self._find_fit)

    def reviewed(self, items: list[Item], notes: Notes, is_as_written: bool) -> Iterator[Item]:
        """Yield the items, with each row of another dictionary turned into a listed word."""
        remade = {} if is_as_written else self._remade(items)
        for index, (number, word) in enumerate(items):
            if isinstance(word, Row) and index not in remade:
                try:
                    check_ids(word, *self._shape)
                except DataError as error:
                    raise notes.error(number, error.cause, word.surface) from None
            elif isinstance(word, Row) and (word.left_id, word.cost) != (None, None):
                notes.add(number, _FOREIGN, word.surface)
            yield number, remade.get(index, word)

    def _remade(self, items: list[Item]) -> dict[int, Listed]:
        groups: dict[int, _Group] = defaultdict(dict)
        for index, (_, row) in enumerate(items):
            if isinstance(row, Row) and row.features.strip(", \t"):
                fields = split_row(row.features)
                groups[len(fields)][index] = row, fields
        return dict(pair for width, rows in groups.items() for pair in self._foreign(rows, width))

    def _foreign(self, rows: _Group, width: int) -> Iterator[tuple[int, Listed]]:
        """Judge like rows together, because an id of another dictionary may fit by chance."""
        has_own_width = not self._kinds.all or width == len(self._kinds.all[0].fields)
        doubted = {
            index
            for index, (row, fields) in rows.items()
            if not self._fits(row.left_id, self._kinds.tag_in(fields))
            or not (has_own_width or row.left_id)
        }
        if not doubted:
            return
        layout = _layout_of(rows, width)
        own = self._kinds.layout
        is_other = not has_own_width and (layout.pos, layout.lemma) != (own.pos, own.lemma)
        for index in rows if is_other and 2 * len(doubted) > len(rows) else doubted:
            row, fields = rows[index]
            # The known layouts are those of Japanese dictionaries.
            places = layout if not fields[0].isascii() and (is_other or has_own_width) else own
            if self._needs_remaking(row, fields, places, is_other and places is layout):
                yield index, listed_in(row.surface, fields, places)

    def _needs_remaking(self, row: Row, fields: list[str], layout: Fields, is_other: bool) -> bool:
        pos = pos_in(fields, layout)
        is_foreign_pos = self._tagging[pos].is_own and not self._kinds.named(levels_of(pos))
        if row.left_id:
            return is_other or (bool(pos) and is_foreign_pos) or not self._is_mecab
        if is_other and len(fields) > (layout.lemma or 0):
            return True
        return bool(pos) and is_foreign_pos and (row.left_id is None or not self._is_mecab)

    def _find_fit(self, left_id: int | None, tag: Tag) -> bool:
        """Tell whether the model has the tag, and for a word with it the id, if one is given."""
        if not left_id:
            nearest = self._kinds.nearest(tag)
            return nearest is not None and _is_within(tag, nearest.tag)
        kinds = self._tags_by_left_id.get(left_id, [])
        # MeCab's users often borrow the ids of a similar POS.
        depth = 1 if self._is_mecab and tag[-1] == "*" else len(tag)
        if any(_is_within(tag[:depth], known[:depth]) for known in kinds):
            return True
        meant = self._tagging["-".join(tag[:-2])].kind
        return meant.left_id == left_id or (depth == 1 and any(k[0] == meant.tag[0] for k in kinds))

    @functools.cached_property
    def _tags_by_left_id(self) -> dict[int, list[Tag]]:
        tags = defaultdict(list)
        for kind in self._kinds.default, *self._kinds.all:
            tags[kind.left_id].append(kind.tag)
        return tags


def _layout_of(rows: _Group, width: int) -> Fields:
    """Rows that are cut too short to show their layout are nearly always IPADIC's."""
    step = len(rows) // _N_SAMPLES + 1
    sample = [(row.surface, fields) for row, fields in list(rows.values())[::step]]
    found = recognize(sample, width, by_width=width >= _FEWEST_TELLING)
    return found or layouts()["ipadic"].fields()


def _is_within(given: Tag, known: Tag) -> bool:
    return all(level in ("*", own) for level, own in zip(given, known, strict=True))
