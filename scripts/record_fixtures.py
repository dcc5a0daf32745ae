"""Store a tiny file of each kind at today's format version, with what it gives.

Run `make stored` for each new format version. Files of a released version stay as they are: their
test shows that later releases still read them.
"""

import json
import lzma
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import samples
from kyusu.model.file import FORMAT_VERSION, ModelFile

OPTIONS: list[list[str]] = [[], ["-O", "conllu"], ["-O", "json", "-N", "2"]]


def kyusu(folder: Path, *arguments: str) -> str:
    command = [sys.executable, "-m", "kyusu", *arguments]
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout.decode()


def main() -> None:
    stored = samples.TESTS / "stored" / f"format-{FORMAT_VERSION}"
    shutil.rmtree(stored, ignore_errors=True)
    stored.mkdir(parents=True)
    (stored / "input.txt").write_text(samples.TEXT, "utf-8")
    (stored / "options.json").write_text(f"{json.dumps(OPTIONS)}\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        samples.write_sources(folder)
        shutil.copy(stored / "input.txt", folder)
        for kind, sections in samples.make_models(folder).items():
            data = bytes(ModelFile.from_sections(sections).data)
            (folder / kind).with_suffix(".kyusu").write_bytes(data)
            (stored / f"{kind}.kyusu.xz").write_bytes(lzma.compress(data))
            output = "".join(
                kyusu(folder, "analyze", "-d", f"{kind}.kyusu", "input.txt", *options)
                for options in OPTIONS
            )
            (stored / f"{kind}.out").write_text(output, "utf-8")

        shutil.copy(folder / "recipe.toml", stored)
        kyusu(folder, "annotate", "-d", "mecab.kyusu", "input.txt", "-o", "annotated")
        state = (folder / "annotated" / ".kyusu" / "state.json").read_text()
        state = state.replace(json.dumps(str(folder.resolve()))[1:-1], "/corpus")
        (stored / "state.json").write_text(f"{state}\n")


if __name__ == "__main__":
    main()
