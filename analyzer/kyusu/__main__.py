"""The `kyusu` command, and `python -m kyusu`."""

import gc
import os
import sys


def run() -> None:
    is_misread = sys.getfilesystemencoding() == "ascii" and not "".join(sys.argv).isascii()
    if is_misread and "utf8" not in sys._xoptions:
        # Python can be told how to read arguments and file names only when it starts.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    # Imports leave no garbage to look for. Collection resumes once the subcommand is loaded.
    gc.disable()
    if stand_in := _stand_in():
        from kyusu.compat.program import run_program

        sys.exit(run_program(stand_in[0], stand_in[1:]))
    from kyusu.cli.main import main

    main(prog_name="kyusu")


def _stand_in() -> list[str] | None:
    """Return the words from "mecab" or "chasen" on. Those two start sooner without click."""
    # On Windows, `kyusu shims` copies this program under their names.
    called = os.path.basename(sys.argv[0]).lower().removesuffix(".exe")  # noqa: PTH119
    candidates = [called, *sys.argv[1:]], sys.argv[1:]
    return next((words for words in candidates if words[:1] in (["mecab"], ["chasen"])), None)


if __name__ == "__main__":
    run()
