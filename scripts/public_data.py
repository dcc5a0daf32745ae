"""The public corpora, and the model that each recipe makes of them."""

from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
# A dictionary is adapted to this many of the first sentences of ja-kwdlc/train.
N_SAMPLE_SENTENCES = 500


class MissingCorpus(Exception):
    pass


def corpus_path(name: str) -> Path:
    """Find a file such as "en-ewt/test.conllu", which may be stored as .xz."""
    for folder in ROOT / "corpora", ROOT.parent / "shared" / "corpora":
        for path in folder / name, folder / f"{name}.xz":
            if path.exists():
                return path
    raise MissingCorpus(f"there is no corpora/{name}; `make corpora` gets it")


class Correction(NamedTuple):
    example: str
    new_sentence: str
    words: str  # that the new sentence must have


def corrections() -> list[Correction]:
    _, *lines = (ROOT / "scripts" / "corrections.tsv").read_text("utf-8").splitlines()
    return [Correction(*line.split("\t")) for line in lines]


class Dataset(NamedTuple):
    train: tuple[str, ...]
    test: str
    lexicon: str | None = None
    has_trees: bool = False

    def training_arguments(self) -> list[str]:
        lexicon = ["--lexicon", self.lexicon] if self.lexicon else []
        return [*(str(corpus_path(name)) for name in self.train), *lexicon]


# By recipe. No public corpus has IPA tags, so ja-ipadic has none.
DATASETS = {
    "ja": Dataset(("ja-gsd/train.conllu",), "ja-gsd/test.conllu", "unidic-lite", has_trees=True),
    "ja-juman": Dataset(
        ("ja-kwdlc/train.knp", "ja-wac/train.knp"), "ja-kwdlc/test.knp", lexicon="jumandic"
    ),
    "zh": Dataset(("zh-pku/train.pos",), "zh-pku/test.seg"),
    "th": Dataset(("th-tud/train.conllu",), "th-tud/test.conllu", has_trees=True),
    "en": Dataset(("en-ewt/train.conllu",), "en-ewt/test.conllu", has_trees=True),
}
