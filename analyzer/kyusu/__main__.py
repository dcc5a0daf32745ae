"""`python -m kyusu`."""

from kyusu.cli.main import main

main(prog_name="kyusu")
