"""`kyusu eval`."""

import json
from collections.abc import Iterable
from typing import Any

import click

from kyusu.atomic import write_atomically
from kyusu.cli import options
from kyusu.cli.training_options import settings_of, training_options
from kyusu.corpus.reading import FORMATS, load_corpus
from kyusu.errors import OptionError
from kyusu.evaluate.folds import CrossValidation, LearningCurve
from kyusu.evaluate.models import names_model
from kyusu.evaluate.running import evaluate
from kyusu.evaluate.scores import Scores
from kyusu.evaluate.tables import Table
from kyusu.pipeline.analyzer import Analyzer

_PATH = click.Path(readable=False)


@click.command("eval")
@options.files_argument("gold", "GOLD...")
@options.engine_options
@click.option("--system", type=_PATH, metavar="FILE", help="Score this output, not a model.")
@click.option(
    "--against",
    type=_PATH,
    metavar="FILE",
    help="A second system's output, or anything that -d takes, for sign tests.",
)
@click.option(
    "--known",
    type=_PATH,
    multiple=True,
    metavar="CORPUS",
    help="The corpus whose words count as known. Repeatable. [default: the model's lexicon]",
)
@click.option("--gold-tokens", is_flag=True, help="Give the model the gold words, not raw text.")
@click.option(
    "--split-sentences", is_flag=True, help="Give the model paragraphs, not gold sentences."
)
@click.option(
    "--gold-chunks",
    "--gold-bunsetsu",
    "gold_chunks",
    is_flag=True,
    help="Give the model the gold words, tags and bunsetsu, and score the heads.",
)
@click.option("--format", type=click.Choice(FORMATS), help="GOLD's format. [default: detected]")
@click.option(
    "--system-format",
    type=click.Choice(FORMATS),
    help="The format of systems' output. [default: detected]",
)
@options.encoding_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option(
    "--report", type=click.Path(), metavar="FILE", help="Also write an HTML page of the errors."
)
@click.option("--folds", type=int, metavar="K", help="Train and score by K-fold cross-validation.")
@click.option(
    "--curve",
    type=click.Path(),
    metavar="PLOT",
    help="Train on more and more of the corpus, and plot the scores as .png, .svg or .pdf.",
)
@click.option(
    "--dev", type=_PATH, metavar="CORPUS", help="What --curve scores. [default: the last tenth]"
)
@training_options
def command(gold: tuple[str, ...], as_json: bool, report: str | None, **values: Any) -> None:
    """Score a model, or any tool's output, against a gold corpus.

    \b
    Examples:
      kyusu eval test.knp -d my.kyusu --report errors.html
      kyusu eval test.conllu --system parsed.conllu --against other.conllu
      kyusu eval corpus.knp --folds 5 --recipe ja-juman
    """
    if values["folds"] is not None or values["curve"]:
        _train_and_score(gold, as_json, report, values)
        return
    if settings_of(values) or values["recipe"] or values["lexicon"] or values["dev"]:
        raise OptionError("training options go with --folds or --curve")
    system, against = values["system"], values["against"]
    if system is not None and values["model"] is not None:
        raise OptionError("give either -d or --system; a second system goes in --against")
    if report is not None:
        inputs = [*gold, *values["known"], *values["user_words"], system, against, values["model"]]
        options.check_output(report, filter(None, inputs), "--report")
    if against is not None and names_model(against):
        against = Analyzer(against, normalize=values["normalize"])
    scores = evaluate(
        gold,
        Analyzer._from_engine(options.make_engine(values)) if system is None else None,
        system=system,
        against=against,
        known=values["known"] or None,
        gold_tokens=values["gold_tokens"],
        split_sentences=values["split_sentences"],
        gold_chunks=values["gold_chunks"],
        format=values["format"],
        system_format=values["system_format"],
        encoding=values["encoding"],
    )
    if report is not None:
        name = system or values["model"] or "The default model"
        write_report(report, scores, f"{name} on {', '.join(gold)}")
    print_result(scores, as_json)


def _train_and_score(
    paths: tuple[str, ...], as_json: bool, report: str | None, values: dict[str, Any]
) -> None:
    from kyusu.evaluate import folds, plot
    from kyusu.training.api import Trainer

    if any(values[name] for name in ("model", "system", "against", "known", "user_words")):
        raise OptionError(
            "--folds and --curve train their own models; "
            "leave out -d, -u, --system, --against and --known"
        )
    if values["curve"] and (values["folds"] is not None or report):
        raise OptionError("--curve does not go with --folds or --report")
    if values["split_sentences"]:
        raise OptionError("--split-sentences does not go with --folds or --curve")
    if values["gold_chunks"]:
        raise OptionError("--gold-chunks goes with -d, not with --folds or --curve")
    if values["dev"] and not values["curve"]:
        raise OptionError("--dev goes with --curve")
    for flag, path in ("--curve", values["curve"]), ("--report", report):
        if path:
            options.check_output(path, paths, flag)
    if values["curve"]:
        plot.check_plot(values["curve"])
    reading = values["format"], values["encoding"]
    corpus = load_corpus(paths, *reading)
    trainer = Trainer.for_corpus(corpus, values["recipe"], values["lexicon"], settings_of(values))
    if values["curve"]:
        dev = load_corpus(values["dev"], *reading) if values["dev"] else None
        curve = folds.learning_curve(corpus, trainer, dev, gold_tokens=values["gold_tokens"])
        plot.plot_curve(curve, values["curve"])
        print_result(curve, as_json)
        return
    result = folds.cross_validate(
        corpus, trainer, values["folds"], gold_tokens=values["gold_tokens"]
    )
    if report:
        write_report(
            report, result.pooled, f"Cross-validation on {', '.join(paths)}", [result.table()]
        )
    print_result(result, as_json)


def print_result(result: Scores | CrossValidation | LearningCurve, as_json: bool) -> None:
    """Print UTF-8 whatever the locale, as `analyze` does."""
    text = json.dumps(result.to_json(), ensure_ascii=False) if as_json else str(result)
    click.echo(text.encode(errors="replace"))


def write_report(path: str, scores: Scores, title: str, tables: Iterable[Table] = ()) -> None:
    from kyusu.evaluate.report import render_report

    with write_atomically(path) as stream:
        stream.write(render_report(scores, title, tables).encode(errors="replace"))
