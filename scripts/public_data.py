"""The public corpora, and the model that each recipe makes of them."""

from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent


class MissingCorpus(Exception):
    pass


def corpus_path(name: str) -> Path:
    """Find a file such as "en-ewt/test.conllu", which may be stored as .xz."""
    for folder in ROOT / "corpora", ROOT.parent / "shared" / "corpora":
        for path in folder / name, folder / f"{name}.xz":
            if path.exists():
                return path
    raise MissingCorpus(f"there is no corpora/{name}; `make corpora` gets it")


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
    "ja-juman": Dataset(
        ("ja-kwdlc/train.knp", "ja-wac/train.knp"), "ja-kwdlc/test.knp", lexicon="jumandic"
    ),
    "zh": Dataset(("zh-pku/train.pos",), "zh-pku/test.seg"),
    "th": Dataset(("th-tud/train.conllu",), "th-tud/test.conllu", has_trees=True),
    "en": Dataset(("en-ewt/train.conllu",), "en-ewt/test.conllu", has_trees=True),
}
