"""Open the engine and the output format that MeCab's options ask for."""

import dataclasses
import functools
import math
from array import array
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from kyusu.compat.coding import decode_argument
from kyusu.compat.mecab_config import BUILT_IN, Config, read_config
from kyusu.errors import OptionError
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.mecab.dicrc import FORMAT_KEYS, SPACE_PENALTY_KEY, space_penalties
from kyusu.lexicon.mecab.header import SYSTEM, USER, VERSION, codec_of, read_header
from kyusu.lexicon.settings import load_settings
from kyusu.lexicon.sources import open_source
from kyusu.lexicon.words import split_row
from kyusu.model.cache import open_compiled
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.output._template import TemplateWriter
from kyusu.output._writer import Writer
from kyusu.output.formats import check_format, make_writer
from kyusu.output.mecab import compile_parts, dump_template
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.engine import Engine, EngineOptions, check_model, check_path_count

MECAB_VERSION = "0.996"
# The formats that need no templates. The last two are Kyusu's.
_FIXED_FORMATS = ("wakati", "none", "dump", "em", "json", "conllu")


class DictionaryInfo(NamedTuple):
    filename: str
    charset: str  # as the file spells it
    size: int  # in entries
    type: int  # 0 for the system's, 1 for a user's
    lsize: int
    rsize: int
    version: int


class Mecab:
    """What a MeCab command line, given as a list, sets up. It never changes, so threads share it.

    `defaults` are options that `arguments` may override. Only mecab-ko obeys a dicrc's
    `left-space-penalty-factor`; without `space_penalty` it is ignored, as plain MeCab does.
    A wrong option raises `OptionError`, and a file that cannot be used `DataError`.
    """

    def __init__(
        self, arguments: Sequence[str], defaults: Sequence[str] = (), *, space_penalty: bool = False
    ) -> None:
        self.config: Config = read_config(arguments, defaults)
        self.values = values = self.config.values
        self._decode_texts()
        self.lattice_level = self._number("lattice-level")
        self.n_best = self._number("nbest")
        check_path_count(self.n_best)
        self.partial = self.is_on("partial")
        self.all_words = self.is_on("all-morphs")
        self.marginals = self.is_on("marginal") or self.lattice_level >= 2
        self.theta = _theta(values["theta"])
        for name in "input-buffer-size", "cost-factor":
            self._number(name)
        names = split_row(values.get("userdic", ""))
        self.user_files = [name.strip() for name in names if name.strip()]
        self.engine = self._open_engine(space_penalty)

    def _decode_texts(self) -> None:
        """A caller may pass templates in the dictionary's encoding, whatever the locale's is."""
        for name in "unk-feature", *(f"{key}-format" for key in FORMAT_KEYS):
            if name in self.values:
                self.values[name] = decode_argument(self.values[name], self.encoding)

    def is_on(self, switch: str) -> bool:
        return self._number(switch) != 0

    def _number(self, name: str) -> int:
        try:
            return int(self.values.get(name, "0"))
        except ValueError:
            raise OptionError(f"{name} must be a whole number, not {self.values[name]!r}") from None

    def _open_engine(self, space_penalty: bool) -> Engine:
        file = open_source(self.config.source, check_model)
        settings = load_settings(file)
        settings.bos_features = self.values.get("bos-feature", settings.bos_features)
        if "userdic" in self.values:
            settings.extras.pop("userdic", None)
        if not space_penalty:
            settings.extras.pop("space_penalties", None)
        elif SPACE_PENALTY_KEY in self.values:
            settings.extras["space_penalties"] = space_penalties(self.values)
        changes: Sections = {"settings": json_section(dataclasses.asdict(settings))}
        if features := self.values.get("unk-feature"):
            changes |= _unknown_features(file, features)
        grouping = self._number("max-grouping-size")
        is_default = grouping in (0, int(BUILT_IN["max-grouping-size"]))
        options = EngineOptions("none", None if is_default else grouping)
        engine = Engine(file.amended(changes), options)
        return _with_user_words(engine, self.config.source.path, list(map(Path, self.user_files)))

    def mode(self, n_best: int = 0) -> Mode:
        """Return what to find in a sentence: with `n_best`, a list of so many paths."""
        return Mode(
            n_best=n_best,
            all_words=(self.all_words or self._format_name() == "em") and not n_best,
            marginals=self.marginals,
            theta=self.theta,
            as_mecab=True,
        )

    def templates(self) -> dict[str, str] | None:
        """Return the templates in force, by part, or None if the format needs none.

        A format's name, even one from a file, outranks -F and its kin; `-O ""` clears it.
        """
        name = self._format_name()
        suffix = f"-{name}" if name else ""
        if name in _FIXED_FORMATS or not (self.values.get(f"node-format{suffix}") or name == ""):
            return None
        keys = FORMAT_KEYS.items()
        parts = {part: self.values.get(f"{key}-format{suffix}", "") for key, part in keys}
        if parts["unknown"] == BUILT_IN["unk-format"]:
            parts["unknown"] = parts["node"]
        return parts

    def _format_name(self) -> str:
        return self.values.get("output-format-type", "").strip()

    def writer(self, get_widths: Callable[[], bytes] | None = None) -> Writer:
        """Return what prints the format that was asked for; see `TemplateWriter`."""
        if (parts := self.templates()) is not None:
            return TemplateWriter(compile_parts(parts), get_widths)
        name = self._format_name()
        if name == "dump":
            has_edges = self.marginals or self.n_best > 1 or self.lattice_level > 0
            return TemplateWriter(dump_template(self.marginals, has_edges), get_widths)
        if name not in _FIXED_FORMATS and self.config.source.kind.startswith("mecab"):
            raise OptionError(f"unknown format type [{name}]")
        check_format(self.engine.settings, name, self.engine.file, not self.all_words)
        return make_writer(self.engine.settings, name, {})

    def dictionaries(self) -> list[DictionaryInfo]:
        """Describe the system dictionary, and then each of the user's."""
        source = self.config.source
        if source.kind == "mecab":
            folder = self.values["dicdir"]
            system = _compiled_info(f"{folder.removesuffix('/')}/sys.dic")
        else:
            system = None
        system = system or self._info(str(source.path), len(self.engine.tables.words), SYSTEM)
        return [
            system,
            *(_compiled_info(name) or self._list_info(name) for name in self.user_files),
        ]

    def _list_info(self, name: str) -> DictionaryInfo:
        words = self.engine.with_user_words([Path(name)]).tables.user
        return self._info(name, len(words or ()), USER)

    def _info(self, name: str, size: int, kind: int) -> DictionaryInfo:
        file = self.engine.file
        shape = (len(file.array(f"matrix.{side}_map", "H")) for side in ("right", "left"))
        n_right, n_left = shape
        return DictionaryInfo(name, "utf-8", size, kind, n_right, n_left, VERSION)

    @functools.cached_property
    def encoding(self) -> str:
        """Python's name for the encoding in which MeCab would read and write."""
        path = self.config.source.path / "sys.dic"
        header = read_header(path) if self.config.source.kind == "mecab" else None
        return codec_of(header.charset, path) if header else "utf-8"


def _with_user_words(engine: Engine, source: Path, paths: list[Path]) -> Engine:
    """Compiled user dictionaries are cached, since a program may be started for each sentence."""
    model = engine.file
    if not paths or model.path is None or not all(map(read_header, paths)):
        return engine.with_user_words(paths)

    def make() -> Sections:
        user_file = engine.with_user_words(paths).user_file
        assert user_file is not None
        maps = ("matrix.left_map", "matrix.right_map")  # for the check
        return user_file.sections() | {name: model.section(name) for name in maps}

    def check(file: ModelFile) -> None:
        shape = model.json("matrix")
        Lexicon(file, "words").check(shape["left_ids"], shape["right_ids"])

    # The cache knows a model by the path of its source, so the combination is given one.
    combination = source.joinpath(*(part for path in paths for part in path.resolve().parts[1:]))
    user_file = open_compiled(combination, [model.path, *paths], make, check)
    return Engine(model, engine.options, user_file)


def _theta(text: str) -> float:
    try:
        theta = float(text)
    except ValueError:
        theta = 0
    if not 0 < theta < math.inf:
        raise OptionError(f"theta must be a number above 0, not {text!r}")
    return theta


def _unknown_features(file: ModelFile, features: str) -> Sections:
    row, n_words = features.encode(errors="surrogateescape"), len(Lexicon(file, "unknown"))
    offsets = array("I", [index * len(row) for index in range(n_words + 1)])
    return {"unknown.features": row * n_words, "unknown.features.offsets": offsets}


def _compiled_info(name: str) -> DictionaryInfo | None:
    header = read_header(Path(name))
    if header is None:
        return None
    return DictionaryInfo(
        name, header.charset, header.n_tokens, header.kind, *header.matrix_shape, header.version
    )
