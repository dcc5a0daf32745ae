"""Kuromoji's user dictionary, which Lucene and Elasticsearch use: `word,parts,readings,POS`."""

from kyusu.lexicon.user.formats.cells import Reading, table_of
from kyusu.lexicon.user.kana import is_kana
from kyusu.lexicon.user.listed import Lines, Listed, Numbered


def fits(cells: list[str], reading: Reading) -> bool:
    return (
        len(cells) >= 3
        and _unspaced(cells[0]) == _unspaced(cells[1])
        and bool(is_kana(cells[2]) or not reading.is_pos(cells[2]))
    )


def read(lines: Lines, reading: Reading) -> Numbered:
    for number, cells in table_of([(n, line) for n, line in lines if line.lstrip()[:1] != "#"]):
        if not cells[0]:
            reading.skip(number, "`word,parts,readings,POS`")
        elif len(cells) == 1:
            yield number, Listed(cells[0])
        elif _unspaced(cells[0]) != _unspaced(cells[1]) and reading.is_pos(cells[1]):
            # The simple form of Janome and Lindera, which has no parts.
            yield number, Listed(*cells[:3])  # type: ignore[arg-type]
        else:
            yield number, word_of(number, cells, reading)


def word_of(number: int, cells: list[str], reading: Reading) -> Listed:
    surface, split, sounds, pos = [*cells, "", ""][:4]
    word = Listed(surface, pos.partition("#")[0].strip(), _unspaced(sounds))
    parts, readings = split.split(), sounds.split()
    if _unspaced(split) != _unspaced(surface):
        reading.notes.add(number, "the parts of {} do not spell it, so it stays whole", surface)
    elif len(parts) > 1 and "".join(parts) == surface:
        if len(readings) != len(parts):
            reading.notes.add(number, "the parts of {} do not have a reading each", surface)
            readings = [""] * len(parts)
        return word._replace(parts=tuple(zip(parts, readings, strict=True)))
    return word


def _unspaced(text: str) -> str:
    return "".join(text.split())
