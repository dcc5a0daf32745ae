"""`kyusu shims`."""

import shlex
import sys
from pathlib import Path

import click

from kyusu.compat.launchers import write_launchers
from kyusu.compat.shims import write_python_shims


@click.command("shims")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), metavar="DIR")
def command(folder: Path) -> None:
    """Let other programs use Kyusu in place of MeCab and ChaSen.

    This writes the programs mecab and chasen to DIR/bin, and the modules MeCab, mecab_ko, fugashi
    and natto to DIR/python. It prints the commands that put them on PATH and PYTHONPATH.

    \b
    Example:
      eval "$(kyusu shims ~/kyusu-shims)"
    """
    folder = folder.absolute()
    write_launchers(folder / "bin")
    write_python_shims(folder / "python")
    click.echo(f"# The shims are in {_printable(folder)}. To use them in this shell, run:")
    for variable, part in ("PATH", "bin"), ("PYTHONPATH", "python"):
        click.echo(_prepending(variable, str(folder / part)))


def _printable(folder: Path) -> str:
    """A line end in the name would end the comment."""
    return " ".join(str(folder).splitlines())


def _prepending(variable: str, folder: str) -> str:
    if sys.platform == "win32":
        quoted = folder.replace("'", "''")
        return f"$env:{variable} = '{quoted};' + $env:{variable}"
    # An empty item would stand for the current folder.
    return f'export {variable}={shlex.quote(folder)}"${{{variable}:+:${variable}}}"'
