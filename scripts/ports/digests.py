"""Print a digest of each model and output that this build makes, to compare with another's."""

import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path

import samples
from kyusu.model.file import ModelFile, write_model

NO_CLASSES = {"classes.table": b""}
MODES = [
    "-O mecab",
    "-O chasen",
    "-O json -N 3",
    "-O conllu",
    "-a -m -F %m:%pP:%pc,",
    "--normalize nfkc --split-sentences",
]


def show(name: str, data: bytes) -> None:
    print(hashlib.sha256(data).hexdigest()[:16], name)


def analyze(*arguments: str | Path) -> bytes:
    return subprocess.check_output([sys.executable, "-m", "kyusu", "analyze", *arguments])


def main(texts: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sample, model = folder / "sample.txt", folder / "model.kyusu"
        sample.write_bytes(samples.TEXT.encode())
        for mode in MODES:
            show(f"IPADIC {mode}", analyze(sample, *texts, *mode.split()))
        samples.write_sources(folder)
        for kind, sections in samples.make_models(folder).items():
            write_model(model, sections)
            # The classes of characters follow the version of Unicode that this Python knows.
            show(f"{kind}: model", bytes(ModelFile.from_sections(sections | NO_CLASSES).data))
            show(f"{kind}: output", analyze(sample, *texts, "-d", model, "-O", "json"))


if __name__ == "__main__":
    main(sys.argv[1:])
