"""Subcommands that read their own arguments, as the programs that they stand in for do."""

import click


class _Original(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.args = args
        return []

    def invoke(self, ctx: click.Context) -> None:
        from kyusu.compat.program import run_program

        ctx.exit(run_program(str(self.name), ctx.args))


def original_command(name: str, help: str) -> click.Command:
    """`__main__` starts them without click. This lists them, and serves callers of `main`."""
    return _Original(name, help=help)
