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
    from kyusu.cli.main import main

    main(prog_name="kyusu")


if __name__ == "__main__":
    run()
