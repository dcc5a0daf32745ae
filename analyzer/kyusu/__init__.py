"""Kyusu: a morphological analyzer in the line of ChaSen and MeCab."""

import importlib
from typing import TYPE_CHECKING, Any

from kyusu.errors import DataError, KyusuError, KyusuWarning, OptionError
from kyusu.version import VERSION as __version__

if TYPE_CHECKING:
    from kyusu.adaptation.api import Adaptation, adapt
    from kyusu.corpus.reading import read_corpus
    from kyusu.evaluate.running import evaluate
    from kyusu.evaluate.scores import Scores
    from kyusu.output._token import Token
    from kyusu.pipeline.analyzer import Analysis, Analyzer
    from kyusu.pipeline.chunks import Chunk
    from kyusu.training.api import train

__all__ = [
    "Adaptation",
    "Analysis",
    "Analyzer",
    "Chunk",
    "DataError",
    "KyusuError",
    "KyusuWarning",
    "OptionError",
    "Scores",
    "Token",
    "__version__",
    "adapt",
    "evaluate",
    "read_corpus",
    "train",
]

# Imported on first use, so that each command loads only what it needs.
_MODULES = {
    "Adaptation": "kyusu.adaptation.api",
    "adapt": "kyusu.adaptation.api",
    "Analysis": "kyusu.pipeline.analyzer",
    "Analyzer": "kyusu.pipeline.analyzer",
    "Chunk": "kyusu.pipeline.chunks",
    "Scores": "kyusu.evaluate",
    "Token": "kyusu.output._token",
    "read_corpus": "kyusu.corpus.reading",
    "train": "kyusu.training.api",
    "evaluate": "kyusu.evaluate",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'kyusu' has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
