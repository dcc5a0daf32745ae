"""Whole trees from raw text, scored by the official `udeval`."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from accuracy.runs import Rows, corpus
from kyusu import train
from kyusu.sentences.layout import paragraphs, running_text
from kyusu.text.reading import Decoding, read_text
from public_data import corpus_path

# Each with its lexicon. The recipe is left to `kyusu train`.
_TREEBANKS = {"fr-sequoia": None, "en-ewt": None, "ja-gsd": "unidic-lite"}
# Each column, and what `udeval` calls it.
_MEASURES = {
    "sentences": "Sentences",
    "words": "Words",
    "UPOS": "UPOS",
    "FEATS": "UFeats",
    "lemmas": "Lemmas",
    "LAS": "LAS",
}


def from_raw_text() -> Rows:
    """The test set is given by its paragraphs, or else with ten sentences a line."""
    yield ["test set", *_MEASURES]
    for name, lexicon in _TREEBANKS.items():
        with tempfile.TemporaryDirectory(prefix="kyusu-accuracy-") as folder:
            model = Path(folder, "model.kyusu")
            train(corpus(f"{name}/train.conllu"), model, lexicon=lexicon, parser=True)
            scores = score(model, f"{name}/test.conllu")
        has_feats = any(w.feats for s in corpus(f"{name}/train.conllu").sentences for w in s.words)
        cells = [scores[row] if has_feats or row != "UFeats" else "" for row in _MEASURES.values()]
        yield [f"`{name}`" + (f" with {lexicon}" if lexicon else ""), *cells]


def score(model: Path, test: str) -> dict[str, float]:
    """Return the F of each of `udeval`'s rows. Its input is written beside the model."""
    gold, system = model.with_suffix(".gold"), model.with_suffix(".conllu")
    gold.write_text(read_text(corpus_path(test), Decoding()), "utf-8")
    text = "".join(f"{running_text(group)}\n" for group in paragraphs(corpus(test).sentences))
    analyze = "analyze", "-d", model, "--split-sentences", "-O", "conllu"
    system.write_bytes(_run(sys.executable, "-m", "kyusu", *analyze, given=text))
    udeval = shutil.which("udeval", path=Path(sys.executable).parent)
    table = _run(udeval or "udeval", "-v", gold, system).decode()
    rows = [line.split("|") for line in table.splitlines()[2:]]
    return {row[0].strip(): float(row[3]) for row in rows}


def _run(*command: str | Path, given: str = "") -> bytes:
    return subprocess.run(command, input=given.encode(), stdout=subprocess.PIPE, check=True).stdout
