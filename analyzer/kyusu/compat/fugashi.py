"""fugashi's interface: `from kyusu.compat import fugashi` stands for `import fugashi`."""

import csv
from collections import namedtuple
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

from kyusu.compat._chain import Memo
from kyusu.compat._word import Node, UnidicNode, nodes_of
from kyusu.compat.backend import (
    MAX_PATHS,
    UNIDIC,
    Backend,
    failure,
    installed_folder,
    split_arguments,
)
from kyusu.compat.lattice import BAD_PATH_COUNT, missing
from kyusu.errors import KyusuError

__all__ = [
    "GenericTagger",
    "Node",
    "Tagger",
    "UnidicFeatures17",
    "UnidicFeatures26",
    "UnidicFeatures29",
    "UnidicNode",
    "build_dictionary",
    "create_feature_wrapper",
    "make_tuple",
    "try_import_unidic",
]

_COMMON = (
    "pos1 pos2 pos3 pos4 cType cForm lForm lemma orth pron orthBase pronBase goshu "
    "iType iForm fType fForm"
)
_KANA = "kana kanaBase form formBase"
UnidicFeatures17 = namedtuple("UnidicFeatures17", _COMMON)  # type: ignore[misc]
# UniDic calls the last field aModType here too, but programs use fugashi's spelling.
UnidicFeatures26 = namedtuple(  # type: ignore[misc]
    "UnidicFeatures26", f"{_COMMON} {_KANA} iConType fConType aType aConType aModeType"
)
UnidicFeatures29 = namedtuple(  # type: ignore[misc]
    "UnidicFeatures29",
    f"{_COMMON} iConType fConType type {_KANA} aType aConType aModType lid lemma_id",
)
_UNIDIC_FEATURES = {17: UnidicFeatures17, 26: UnidicFeatures26, 29: UnidicFeatures29}
# Every UniDic has this word, with all of its fields.
_KNOWN_WORD = "日本"
_MAX_SHARED_FIELDS = 20_000

Wrapper = Callable[..., Any]


def make_tuple(*args: Any) -> tuple[Any, ...]:
    """The default wrapper: a plain tuple, made as a named one is."""
    return args


def create_feature_wrapper(name: str, fields: Iterable[str], default: Any = None) -> Any:
    """Return a named tuple for a dictionary's features. Those that a word lacks are `default`."""
    fields = tuple(fields.replace(",", " ").split() if isinstance(fields, str) else fields)
    wrapper = namedtuple(name, fields, defaults=[default] * len(fields))  # type: ignore[misc]
    made: Any = wrapper
    made._recipe = name, fields, default
    return made


def try_import_unidic() -> str | None:
    """Return the folder of the default dictionary, if its package is installed."""
    return installed_folder(UNIDIC)


def build_dictionary(args: str) -> NoReturn:
    missing("build_dictionary", "give the CSV file to -u, or the folder of sources to -d")


def _wrapping(wrapper: Wrapper) -> Memo:
    """Return what makes a node's `feature` from its row."""
    n_fields = len(getattr(wrapper, "_fields", ()))
    padding = wrapper._recipe[-1] if hasattr(wrapper, "_recipe") else None
    seen: dict[str, str] = {}

    def wrap(row: str) -> Any:
        fields: list[Any] = next(csv.reader([row])) if '"' in row else row.split(",")
        if len(seen) > _MAX_SHARED_FIELDS:
            seen.clear()
        # Most fields repeat others, so the tuples that are kept share them.
        return wrapper(*map(seen.setdefault, fields, fields), *[padding] * (n_fields - len(fields)))

    # Words can share only what nobody can change.
    is_named_tuple = isinstance(wrapper, type) and wrapper.__bases__ == (tuple,) and n_fields > 0
    return Memo(wrap, wrapper is make_tuple or is_named_tuple)


class GenericTagger:
    """For any dictionary. Threads can share one, and it can be pickled.

    `args` are MeCab's options. `wrapper` is called with a word's fields, to make its `feature`.
    """

    _is_unidic = False

    def __init__(self, args: str = "", wrapper: Wrapper = make_tuple, quiet: bool = False) -> None:
        try:
            self._backend = Backend(split_arguments(args, UNIDIC * self._is_unidic))
        except KyusuError as error:
            short = RuntimeError("Failed initializing MeCab")
            raise (short if quiet else failure(args, error)) from error
        self._is_plain = self._backend.is_plain(self._backend.request)
        self._use(wrapper)

    def _use(self, wrapper: Wrapper) -> None:
        self._wrapper, self._wrapped = wrapper, _wrapping(wrapper)

    def __call__(self, text: str) -> list[Any]:
        """Return the words of a text, which is one sentence."""
        return self.parseToNodeList(text)

    def parseToNodeList(self, text: str) -> list[Any]:
        backend, wrapped = self._backend, self._wrapped
        if self._is_plain:
            return nodes_of(backend.best_chain(text, wrapped), wrapped, self._is_unidic)
        return nodes_of(backend.analyze(text, backend.request).best, wrapped, self._is_unidic)

    def parse(self, text: str) -> str:
        """Return what MeCab prints, without the white space at its end."""
        return (self._backend.parse(text) if self._is_plain else self._printed(text)).rstrip()

    def _printed(self, text: str, n_best: int = 0) -> str:
        backend = self._backend
        return backend.analyze(text, backend.request).printed(backend.writer, n_best)

    def nbest(self, text: str, num: int = 10) -> str:
        if not 1 <= num <= MAX_PATHS:
            raise ValueError(BAD_PATH_COUNT)
        return self._printed(text, num).rstrip()

    def nbestToNodeList(self, text: str, num: int = 10) -> list[list[Any]]:
        chains = self._backend.analyze(text, self._backend.request).listed(num)
        return [nodes_of(chain, self._wrapped, self._is_unidic) for chain in chains]

    @property
    def dictionary_info(self) -> list[dict[str, Any]]:
        """The system dictionary, and then each of the user's."""
        keys = "filename", "charset", "size", "version"
        infos = self._backend.options.dictionaries()
        return [{key: getattr(info, key) for key in keys} for info in infos]

    def __getstate__(self) -> dict[str, Any]:
        """Pickle cannot find a class of `create_feature_wrapper` by name, so it is made again."""
        recipe = getattr(self._wrapper, "__dict__", {}).get("_recipe")
        return vars(self) | {"_wrapped": None, "_wrapper": recipe or self._wrapper}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        wrapper = state["_wrapper"]
        self._use(create_feature_wrapper(*wrapper) if isinstance(wrapper, tuple) else wrapper)


class Tagger(GenericTagger):
    """For UniDic, whose fields it names. The default is the package unidic, or unidic-lite."""

    _is_unidic = True

    def __init__(self, arg: str = "") -> None:
        super().__init__(arg)
        word = nodes_of(self._backend.best_chain(_KNOWN_WORD), self._wrapped, True)[0]
        if len(word.feature) not in _UNIDIC_FEATURES:
            raise RuntimeError("Unknown dictionary format, use a GenericTagger.")
        self._use(_UNIDIC_FEATURES[len(word.feature)])
