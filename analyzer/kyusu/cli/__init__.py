"""The `kyusu` command: one module a subcommand."""
