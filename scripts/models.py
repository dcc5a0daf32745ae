"""Train each recipe on its public corpus, into models/. `make models` runs this."""

import subprocess
import sys

import click

from public_data import DATASETS, ROOT, MissingCorpus


@click.command(help=__doc__)
@click.argument("recipes", nargs=-1, type=click.Choice(list(DATASETS)))
def main(recipes: tuple[str, ...]) -> None:
    (ROOT / "models").mkdir(exist_ok=True)
    for recipe in recipes or DATASETS:
        dataset, path = DATASETS[recipe], ROOT / "models" / f"{recipe}.kyusu"
        try:
            arguments = [*dataset.training_arguments(), *["--parser"] * dataset.has_trees]
        except MissingCorpus as error:
            raise click.ClickException(str(error)) from None
        command = [sys.executable, "-m", "kyusu", "train", "--recipe", recipe, "-o", str(path)]
        if status := subprocess.call([*command, *arguments]):
            sys.exit(status)
        click.echo(f"{path.relative_to(ROOT)}: {path.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
