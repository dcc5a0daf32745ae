"""Brown clusters of words, from the optional package spacy-lookups-data."""

import gzip
import importlib.util
import json
import zlib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from kyusu.corpus.types import Corpus
from kyusu.depend._words import cluster_table
from kyusu.errors import warn
from kyusu.model.file import Sections

_PACKAGE = "spacy_lookups_data"
_SUFFIX = "_lexeme_cluster.json.gz"
# A file lists its commonest words first, and they tell its language. Rare words would not: the
# list of any language has plenty of English ones.
_HEAD_BYTES = 40_000
_MIN_SHARE = 0.45
_MAX_WORDS = 300_000


def cluster_sections(
    corpus: Corpus, spell: Callable[[str], str], report: dict[str, Any]
) -> Sections:
    """Return nothing unless the package is installed, and has the corpus's language."""
    counts = Counter(w.surface for s in corpus.sentences for w in s.words if w.surface.isalpha())
    report["clusters"] = None
    try:
        shares = {path: _share_of_common_words(path, counts) for path in _files()}
        path = max(shares, key=shares.__getitem__, default=None)
        if path is None or shares[path] < _MIN_SHARE:
            return {}
        listed = [
            item for item in json.loads(gzip.decompress(path.read_bytes())).items() if item[1]
        ]
        table = cluster_table({spell(word): cluster for word, cluster in listed[:_MAX_WORDS]})
    except (OSError, EOFError, zlib.error, ValueError, TypeError, AttributeError) as error:
        warn(f"the word clusters of spacy-lookups-data cannot be read ({error}); going on without")
        return {}
    report["clusters"] = path.name
    return {"beam.clusters": table}


def _files() -> list[Path]:
    spec = importlib.util.find_spec(_PACKAGE)
    folders = (spec and spec.submodule_search_locations) or ()
    return sorted(path for folder in folders for path in Path(folder, "data").glob(f"*{_SUFFIX}"))


def _share_of_common_words(path: Path, counts: Counter[str]) -> float:
    with gzip.open(path) as stream:
        head = stream.read(_HEAD_BYTES)
    if len(head) == _HEAD_BYTES:
        head = head[: head.rindex(b",\n")] + b"}"
    return sum(counts[word] for word in json.loads(head)) / max(counts.total(), 1)
