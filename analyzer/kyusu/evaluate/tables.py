"""Scores as tables, for the terminal and for the report."""

import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from kyusu.evaluate.measures import Measure, Measures, Ratio

_LABELS = {"pos": "top POS", "upos": "UPOS", "xpos": "XPOS", "uas": "UAS", "las": "LAS"}
_LABELS |= {"feats": "FEATS", "alltags": "AllTags"}
_MAX_CELL_CHARS = 60


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    # The columns that hold words, not numbers.
    text_columns: tuple[int, ...] = (0,)


def label(level: str) -> str:
    return _LABELS.get(level, level)


def shown_levels(scores: Measures) -> list[str]:
    """Leave out the top POS where it is the UPOS."""
    return [level for level in scores.levels if level != "pos" or "upos" not in scores.levels]


def score_tables(scores: Measures, n_confusions: int = 10) -> list[Table]:
    levels = shown_levels(scores)
    size = f"{scores.n_sentences:,} sentences, {scores['segmentation'].n_gold:,} words"
    header = ["precision", "recall", "F", "correct", "system", "gold"]
    depths = enumerate(scores.depths if len(scores.depths) > 3 else [])
    tables = [
        Table(size, ["level", *header], [[label(n), *_measure(scores[n])] for n in levels]),
        Table("By tag depth", ["depth", *header], [[str(k), *_measure(m)] for k, m in depths]),
        _recall_table(scores, levels),
        Table(
            "Trees, without punctuation",
            ["measure", "accuracy", "correct", "of"],
            [
                [name, _rate(r), f"{r.correct:,}", f"{r.total:,}"]
                for name, r in scores.trees.items()
            ],
        ),
        _sign_table(scores, levels),
        Table(
            "By top POS",
            ["POS", *header, "all F"],
            [[pos, *_measure(m["pos"]), f"{m['all'].f:.2f}"] for pos, m in scores.by_pos.items()],
        ),
        Table(
            "Commonest wrong tags",
            ["times", "gold", "system", "words"],
            [
                [f"{c.n_times:,}", c.gold, c.system, " ".join(c.examples)]
                for c in scores.confusions[:n_confusions]
            ],
            (1, 2, 3),
        ),
        Table(
            "Commonest wrong splits",
            ["times", "gold", "system"],
            [[f"{c.n_times:,}", c.gold, c.system] for c in scores.split_confusions[:n_confusions]],
            (1, 2),
        ),
    ]
    return [table for table in tables if table.rows]


def _measure(measure: Measure) -> list[str]:
    rates = measure.precision, measure.recall, measure.f
    return [*(f"{rate:.2f}" for rate in rates), *(f"{count:,}" for count in measure)]


def _rate(ratio: Ratio) -> str:
    return f"{ratio.percent:.2f}" if ratio.total else "-"


def _recall_table(scores: Measures, levels: list[str]) -> Table:
    levels = [level for level in levels if "lemma" not in level and level in scores.details.right]
    kinds = {"known": scores.known, "unknown": scores.unknown, "ambiguous": scores.ambiguous}
    rows = [
        [kind, f"{recalls['segmentation'].total:,}", *(_rate(recalls[level]) for level in levels)]
        for kind, recalls in kinds.items()
        if recalls
    ]
    return Table("Recall by kind of word", ["kind", "words", *map(label, levels)], rows)


def _sign_table(scores: Measures, levels: list[str]) -> Table:
    rows = []
    for level, test in scores.sign_tests.items():
        if scores.against and level in (*levels, "ambiguous"):
            rates = [
                _rate(one.ambiguous["all"]) if level == "ambiguous" else f"{one[level].f:.2f}"
                for one in (scores, scores.against)
            ]
            p = f"{test.p:.3g}" if test.p > 1e-300 else "<1e-300"
            rows.append([label(level), *rates, f"{test.wins:,}", f"{test.losses:,}", p])
    header = ["level", "this", "other", "only this right", "only other right", "p"]
    return Table("Sign test against the other system", header, rows)


def format_tables(tables: Iterable[Table]) -> str:
    return "\n\n".join(map(_format_table, tables))


def _format_table(table: Table) -> str:
    rows = [list(map(_printable, row)) for row in (table.header, *table.rows)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = [table.title]
    for row in rows:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [
            cell + gap if column in table.text_columns else gap + cell
            for column, (cell, gap) in enumerate(zip(row, gaps, strict=True))
        ]
        lines.append("  ".join(["", *cells]).rstrip(" "))
    return "\n".join(lines)


def _printable(cell: str) -> str:
    """Keep a corpus's control characters from the terminal, and its long words from the layout."""
    cell = cell if len(cell) <= _MAX_CELL_CHARS else cell[: _MAX_CELL_CHARS - 1] + "…"
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in cell)


def _width(text: str) -> int:
    return sum(
        1 + (unicodedata.east_asian_width(character) in "WF")
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )
