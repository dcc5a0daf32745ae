"""From files, folders and globs to a list of inputs, each with an output name of its own."""

import os
import re
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from kyusu.batch.storage import full_name, shown, storage_of
from kyusu.errors import DataError, OptionError
from kyusu.text.streams import COMPRESSIONS, STDIN

_WILDCARD = re.compile(r"[*?[]")
_PACKED = re.compile(rf"(?<=[^/])\.({'|'.join(COMPRESSIONS)})\Z")

Report = Callable[[DataError], None]


class Input(NamedTuple):
    name: str  # in full
    output: str  # within the output folder
    size: int
    stamp: str


def explain(error: BaseException, name: str) -> DataError:
    """Return any failure as an error that names a file."""
    if isinstance(error, DataError):
        return error if error.path else DataError(error.cause, shown(name), error.line)
    if isinstance(error, OSError):
        return DataError(error.strerror or str(error), shown(name))
    if isinstance(error, MemoryError):
        return DataError("out of memory", shown(name))
    return DataError(f"{type(error).__name__}: {error}", shown(name))


def find_files(
    arguments: Sequence[str], folder: str, outputs: Container[str], report: Report
) -> dict[str, str]:
    """Map each file to its path below the deepest folder that holds all the arguments.

    Folders and globs do not take in the output `folder`, nor the earlier `outputs` in it.
    """
    if STDIN in arguments:
        raise OptionError("annotate reads files; give stdin to `kyusu analyze`")
    inside = storage_of(folder).identity().rstrip("/") + "/"
    roots: list[list[str]] = []
    found: dict[str, str] = {}  # by identity, so that a file named twice is read once
    for argument in arguments:
        name = full_name(argument)
        root, n_found = name.rpartition("/")[0], 0
        try:
            root, pattern = _split(name, argument)
            if pattern is None:
                found.setdefault(storage_of(name).identity(), name)
                n_found = 1
            else:
                is_around = not f"{storage_of(root).identity()}/".startswith(inside)
                for file in _expand(root, pattern, report):
                    identity = storage_of(file).identity()
                    if not identity.startswith(inside) or not (
                        is_around or identity.removeprefix(inside) in outputs
                    ):
                        found.setdefault(identity, file)
                        n_found += 1
            if not n_found:
                cause = "no file matches it" if pattern else "the folder holds no files"
                report(DataError(cause, argument))
        except OSError as error:
            report(explain(error, name))
        roots.append(_parts(root))
    n_shared = len(os.path.commonprefix(roots))  # noqa: RUF071
    return {name: "/".join(_parts(name)[n_shared:]) for name in found.values()}


def _split(name: str, argument: str) -> tuple[str, str | None]:
    """Return an argument's folder, and its pattern: "" for a folder, and None for a file."""
    storage = storage_of(name)
    if storage.is_folder():
        return name, ""
    # The working folder's own name is no pattern.
    wildcard = _WILDCARD.search(argument) and _WILDCARD.search(
        name, max(len(name) - len(argument), 0)
    )
    if not wildcard or storage.exists():
        return name.rpartition("/")[0], None
    root = name[: wildcard.start()].rpartition("/")[0]
    return root or "/", name[len(root) + 1 :]


def _expand(root: str, pattern: str, report: Report) -> Iterator[str]:
    for name in storage_of(root).matches(pattern) if pattern else [root]:
        storage = storage_of(name)
        if storage.is_folder():
            yield from storage.files(lambda error: report(explain(error, error.filename)))
        else:
            yield name


def _parts(name: str) -> list[str]:
    return [
        part.removesuffix(":") if i == 0 else part
        for i, part in enumerate(name.split("/"))
        if part.strip(".")
    ]


def name_outputs(paths: dict[str, str], extension: str, compression: str | None) -> dict[str, str]:
    """Map each input to its output: `a.txt.gz` gives `a.txt` and then the extensions."""
    names = {name: _PACKED.sub("", path).removesuffix(extension) for name, path in paths.items()}
    # Whole paths differ, so those that clash fall back on them until none does.
    while clashing := {stem for stem, n in Counter(names.values()).items() if n > 1}:
        changed = {
            n: paths[n] for n, stem in names.items() if stem in clashing and stem != paths[n]
        }
        if not changed:
            raise OptionError(f"two inputs share the name {min(clashing)}; annotate them apart")
        names |= changed
    ending = f"{extension}.{compression}" if compression else extension
    return {name: stem + ending for name, stem in names.items()}
