"""One self-contained HTML page: the figures, and the errors in their sentences."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from html import escape

from kyusu.evaluate.alignment import UNPAIRED, Region, Side
from kyusu.evaluate.measures import Details
from kyusu.evaluate.scores import Scores
from kyusu.evaluate.scoring import MAX_CONFUSIONS
from kyusu.evaluate.tables import Table, score_tables
from kyusu.evaluate.tags import Tag, tag_name

MAX_SENTENCES = 2000
_KINDS = {"split": "wrong split", "tag": "wrong tag", "head": "wrong head or relation"}
_STYLE = """
:root { color-scheme: light dark; --line: #8884; --split: #d9480f; --tag: #1c7ed6; --head: #9c36b5 }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 76em; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.4em; overflow-wrap: anywhere } h2 { font-size: 1.05em; margin: 1.2em 0 .3em }
main { display: flex; flex-wrap: wrap; gap: 0 3em } section { max-width: 100%; overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .1em .6em; text-align: right; border-bottom: 1px solid var(--line) }
.text { text-align: left } label { margin: 0 1.2em 0 .2em }
article { border-top: 1px solid var(--line); padding: .5em 0; overflow-wrap: anywhere }
article > small { display: block; opacity: .65 }
.error { display: inline-grid; vertical-align: top; margin: 0 .15em .3em; padding: 0 .3em;
  border: 1px solid var(--kind); border-radius: 4px }
.error > * + * { color: var(--kind); border-top: 1px dotted var(--kind) }
.error small { opacity: .85; margin-left: .3em } .unknown { text-decoration: underline wavy }
.word { margin-right: .3em; white-space: pre-wrap } article { display: none }
""" + "".join(
    f".{kind} {{ --kind: var(--{kind}) }} label.{kind} {{ color: var(--kind) }} "
    f"#{kind}:checked ~ article:has(.{kind}) {{ display: block }}\n"
    for kind in _KINDS
)


def render_report(scores: Scores, title: str, more_tables: Iterable[Table] = ()) -> str:
    tables = [*more_tables, *score_tables(scores, MAX_CONFUSIONS)]
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{escape(title)}</h1>",
            '<p><a href="#errors">Errors in context</a></p>\n<main>',
            *map(_table, tables),
            '</main>\n<h2 id="errors">Errors in context</h2>',
            *_sentences(scores.details),
            "</html>\n",
        ]
    )


def _table(table: Table) -> str:
    def row(cells: list[str], element: str) -> str:
        return "<tr>" + "".join(
            f"<{element}{' class=text' * (column in table.text_columns)}>{escape(cell)}</{element}>"
            for column, cell in enumerate(cells)
        )

    rows = [row(table.header, "th"), *(row(cells, "td") for cells in table.rows)]
    return f"<section><h2>{escape(table.title)}</h2><table>{''.join(rows)}</table></section>"


def _errors(details: Details) -> Iterator[tuple[str, Region]]:
    alignment = details.alignment
    in_splits = {index for region in alignment.splits for index in region.gold}
    yield from (("split", region) for region in alignment.splits)
    for index, partner in enumerate(alignment.partners):
        if partner == UNPAIRED or index in in_splits:
            continue
        for kind, level in ("tag", "all"), ("head", "las"):
            if level in details.right and not details.right[level][index]:
                yield kind, Region(range(index, index + 1), range(partner, partner + 1))
                break


def _sentences(details: Details) -> Iterator[str]:
    gold = details.alignment.gold
    by_sentence: dict[int, list[tuple[str, Region]]] = defaultdict(list)
    for kind, region in _errors(details):
        by_sentence[gold.sentence_index(region.gold.start)].append((kind, region))
    cut = f" The first {MAX_SENTENCES:,} are shown." * (len(by_sentence) > MAX_SENTENCES)
    yield (
        f"<p>{len(by_sentence):,} of {len(gold.corpus.sentences):,} sentences have errors.{cut} "
        "In each box the gold words stand above the system's."
        f"{' A wavy line marks an unknown word.' * bool(details.n_tags)}</p>"
    )
    kinds = {kind for errors in by_sentence.values() for kind, _ in errors}
    for kind, name in _KINDS.items():
        if kind in kinds:
            yield f"<input type=checkbox id={kind} checked><label for={kind} class={kind}>{name}"
            yield "</label>"
    for index in sorted(by_sentence)[:MAX_SENTENCES]:
        sentence = gold.corpus.sentences[index]
        at, end = gold.sentence_starts[index : index + 2]
        pieces = []
        for kind, region in sorted(by_sentence[index], key=lambda error: error[1].gold.start):
            pieces += [_plain(gold, range(at, region.gold.start)), _box(details, kind, region)]
            at = region.gold.stop
        place = f"{sentence.path}:{sentence.line}" if sentence.path else f"sentence {index + 1}"
        body = "".join(pieces) + _plain(gold, range(at, end))
        yield f"<article><small>{escape(place)}</small>{body}</article>"


def _plain(side: Side, indexes: range) -> str:
    return "".join(f"<span class=word>{escape(side.words[i].surface)}</span><wbr>" for i in indexes)


def _box(details: Details, kind: str, region: Region) -> str:
    def row(side: Side, indexes: range, tags: list[Tag], n_tags: list[int]) -> str:
        cells = []
        for index in indexes:
            note = _link(side, index) if kind == "head" else tag_name(tags[index]) if tags else ""
            mark = " class=unknown" * bool(n_tags and not n_tags[index])
            surface = escape(side.words[index].surface)
            cells.append(f"<span{mark}>{surface}</span><small>{escape(note)}</small>")
        return f"<span>{' | '.join(cells) or '∅'}</span>"

    above = row(details.alignment.gold, region.gold, details.gold_tags, details.n_tags)
    below = row(details.alignment.system, region.system, details.system_tags, [])
    return f'<span class="error {kind}">{above}{below}</span>'


def _link(side: Side, index: int) -> str:
    word, words = side.words[index], side.corpus.sentences[side.sentence_index(index)].words
    if not word.head or word.head > len(words):
        return word.relation or "no head"
    return f"{word.relation or ''} → {words[word.head - 1].surface} ({word.head})"
