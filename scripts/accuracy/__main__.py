"""Train and score every system of docs/accuracy.md, and print its tables."""

import re
import warnings

import click

from accuracy import (
    bunsetsu,
    crf,
    markov,
    parsing,
    recipes,
    revision,
    taggers,
    treebanks,
    unknown_words,
)
from accuracy.runs import Rows
from kyusu.errors import KyusuWarning
from public_data import ROOT, MissingCorpus

TABLES = {
    "recipes": recipes.defaults,
    "treebanks": treebanks.from_raw_text,
    "crf": crf.estimators,
    "other-tag-set": crf.other_tag_set,
    "adapt-sample": crf.adapted_to_a_sample,
    "adapt-corrections": crf.adapted_to_corrections,
    "markov": markov.ablation,
    "unknown-zh": unknown_words.chinese,
    "unknown-th": unknown_words.thai,
    "unknown-ja": unknown_words.japanese,
    "revision-en": revision.english,
    "revision-ja": revision.japanese,
    "revision-pos": revision.gain_by_pos,
    "taggers": taggers.comparison,
    "taggers-curve": taggers.curve,
    "parser": parsing.variants,
    "bunsetsu": bunsetsu.by_input,
}
_PAGE = ROOT / "docs" / "accuracy.md"


@click.command(help=__doc__)
@click.argument("tables", nargs=-1, type=click.Choice(list(TABLES)))
@click.option("--write", is_flag=True, help="Also put each table in its place in the page.")
def main(tables: tuple[str, ...], write: bool) -> None:
    warnings.simplefilter("ignore", KyusuWarning)
    for name in tables or TABLES:
        try:
            table = _markdown(TABLES[name]())
        except MissingCorpus as error:
            raise click.ClickException(str(error)) from None
        click.echo(f"{name}\n\n{table}")
        if write:
            _replace_table(name, table)


def _markdown(rows: Rows) -> str:
    head, *body = (
        [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows
    )
    body = [row + [""] * (len(head) - len(row)) for row in body]
    rule = ["---", *["--:"] * (len(head) - 1)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *body))


def _replace_table(name: str, table: str) -> None:
    mark = f"<!-- {name} -->\n"
    page = _PAGE.read_text("utf-8")
    _PAGE.write_text(re.sub(rf"{mark}(\|.*\n)*", lambda _: mark + table, page), "utf-8")


main()
