"""The options that `train` and `eval --folds` share."""

from typing import Any

import click
from click.shell_completion import CompletionItem

from kyusu.cli.options import combine, starting_with
from kyusu.training.keys import CHOICES, SHORTHANDS, parse_setting


def _choice(name: str, help_text: str) -> Any:
    return click.option(f"--{name}", type=click.Choice(CHOICES[SHORTHANDS[name]]), help=help_text)


def _complete_recipe(_context: Any, _option: Any, typed: str) -> list[CompletionItem]:
    from kyusu.training.recipe import built_in_recipes

    names = starting_with(typed, built_in_recipes())
    return [*map(CompletionItem, names)] or [CompletionItem(typed, type="file")]


training_options = combine(
    click.option(
        "--recipe",
        metavar="NAME|FILE",
        shell_complete=_complete_recipe,
        help="ja, ja-juman, ja-ipadic, zh, th, en or generic; ja-juman-paper, zh-paper, "
        "th-paper or en-paper; or a TOML file. [default: by the corpus]",
    ),
    click.option(
        "--lexicon",
        type=click.Path(readable=False),
        metavar="DICTIONARY",
        help="Add the words of anything that -d takes, whatever its tags, or of a word list.",
    ),
    _choice("markov", "The Markov model."),
    _choice("estimator", "How its costs are estimated."),
    _choice("unknown", "How unknown words are found."),
    _choice("reviser", "The kernel of the SVM that revises the Markov model."),
    _choice("tagger", "What chooses the tags."),
    click.option(
        "--parser/--no-parser", default=None, help="Train a parser too, of words or bunsetsu."
    ),
    click.option(
        "--set",
        "changes",
        multiple=True,
        metavar="KEY=VALUE",
        help="Change a key of the recipe. Repeatable.",
    ),
)


def settings_of(values: dict[str, Any]) -> dict[str, Any]:
    """Return the recipe's keys that the options change."""
    given = {key: values[name] for name, key in SHORTHANDS.items() if values[name] is not None}
    return given | dict(map(parse_setting, values["changes"]))
