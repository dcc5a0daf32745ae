"""`kyusu train`."""

from typing import Any

import click

from kyusu.cli import options
from kyusu.cli.training_options import settings_of, training_options
from kyusu.corpus.reading import FORMATS, read_corpus

_PATH = click.Path(readable=False)


@click.command("train")
@options.files_argument("corpus", "CORPUS...")
@click.option(
    "-o", "--output", type=_PATH, required=True, metavar="MODEL", help="The model file to write."
)
@training_options
@click.option(
    "--dev", type=_PATH, metavar="CORPUS", help="Score the model on this, and --select on it."
)
@click.option(
    "--select",
    type=_PATH,
    metavar="NEW-FILE",
    help="Choose lexicalised words and trigram contexts from held-out errors, and write them "
    "here as a recipe.",
)
@click.option(
    "--format", type=click.Choice(FORMATS), help="The corpus's format. [default: detected]"
)
@options.encoding_option
def command(
    corpus: tuple[str, ...], output: str, dev: str | None, select: str | None, **values: Any
) -> None:
    """Train a model on a corpus: files or folders, with tags or without.

    \b
    Examples:
      kyusu train train.knp --lexicon jumandic -o ja.kyusu
      kyusu train train.conllu --dev dev.conllu --parser -o en.kyusu
    """
    from kyusu.evaluate.running import evaluate
    from kyusu.training.api import train

    inputs = [*corpus, *filter(None, [dev, values["lexicon"]])]
    options.check_output(output, [*inputs, *filter(None, [values["recipe"]])])
    if select:
        options.check_output(select, inputs, "--select")
    reading = {"format": values["format"], "encoding": values["encoding"]}
    held_out = read_corpus(dev, **reading) if dev else None
    analyzer = train(
        corpus,
        output,
        recipe=values["recipe"],
        lexicon=values["lexicon"],
        dev=held_out,
        select=select,
        settings=settings_of(values),
        **reading,
    )
    if held_out:
        levels = evaluate(held_out, analyzer).levels
        click.echo(
            "F on dev: " + ", ".join(f"{name} {level.f:.2f}" for name, level in levels.items())
        )
