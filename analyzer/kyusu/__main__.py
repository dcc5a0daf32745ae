"""The `kyusu` command, and `python -m kyusu`."""

import gc


def run() -> None:
    # Imports leave no garbage to look for. Collection resumes once the subcommand is loaded.
    gc.disable()
    from kyusu.cli.main import main

    main(prog_name="kyusu")


if __name__ == "__main__":
    run()
