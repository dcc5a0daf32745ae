"""`kyusu explain`."""

from typing import Any

import click

from kyusu.atomic import write_atomically
from kyusu.cli import options
from kyusu.errors import DataError, OptionError
from kyusu.explain.findings import examine
from kyusu.explain.losers import find_losers
from kyusu.explain.table import explain_lines
from kyusu.pipeline.spans import read_partial
from kyusu.text.reading import Decoding, read_text

MAX_TEXT_CHARS = 2000


@click.command("explain")
@click.argument("text", default="-")
@options.engine_options
@click.option("--svg", type=click.Path(), metavar="FILE", help="Also draw the lattice.")
@click.option(
    "-N",
    "--nbest",
    "n_paths",
    type=click.IntRange(2, 100),
    default=2,
    metavar="N",
    help="Compare the best path with each of the next N - 1.",
)
@click.option("-p", "--partial", is_flag=True, help="TEXT is a partly annotated block of lines.")
@click.option(
    "--input",
    type=click.Choice(["text", "tokens"]),
    default="text",
    help="Raw text, or words separated by spaces.",
)
@options.encoding_option
def command(text: str, svg: str | None, n_paths: int, partial: bool, **values: Any) -> None:
    """Show why the best path through TEXT won. Without TEXT, read it from stdin.

    \b
    Example:
      kyusu explain 外国人参政権 --svg lattice.svg
    """
    if svg:
        options.check_output(svg, values["user_words"], "--svg")
    engine = options.make_engine(values)
    if text == "-":
        text = read_text("-", Decoding(values["encoding"], "replace", engine)).rstrip("\n")
    elif any("\ud800" <= character <= "\udfff" for character in text):
        raise DataError("TEXT is not valid UTF-8; pipe it in, and the encoding is detected")
    spans = None
    if partial:
        text, spans = next(read_partial(text.split("\n"), engine.settings), ("", []))
    elif "\n" in text.strip("\n"):
        raise OptionError("explain takes one sentence, and this text has several lines")
    if len(text) > MAX_TEXT_CHARS:
        raise OptionError(f"explain takes one sentence of at most {MAX_TEXT_CHARS:,} characters")
    given_tokens = values["input"] == "tokens"
    findings = examine(engine, text, spans, given_tokens, n_paths)
    losers = find_losers(engine, findings, spans, given_tokens)
    click.echo("\n".join(explain_lines(findings, losers)).rstrip("\n"))
    if svg:
        from kyusu.explain.svg import draw

        with write_atomically(svg) as stream:
            stream.write(draw(findings).encode())
