"""Write a tiny dictionary in MeCab's compiled form, so that fuzzing needs no MeCab."""

import itertools
import struct

import numpy as np

from kyusu.lexicon.dictionary import Dictionary
from kyusu.lexicon.words import Words

_SIZE_MASK = 0xEF718F77
_VERSION = 102


def compiled_files(dictionary: Dictionary) -> dict[str, bytes]:
    costs, classes = dictionary.connections.costs, dictionary.classes
    names = b"".join(category.name.encode().ljust(32, b"\0") for category in classes.categories)
    table = np.resize(classes.table, 0xFFFF).astype("<u4").tobytes()
    return {
        "sys.dic": _word_file(dictionary.words, costs.shape),
        "unk.dic": _word_file(dictionary.unknown, costs.shape),
        "matrix.bin": struct.pack("<2H", *costs.shape) + costs.T.astype("<i2").tobytes(),
        "char.bin": struct.pack("<I", len(classes.categories)) + names + table,
        "dicrc": b"cost-factor = 800\nbos-feature = BOS/EOS\n",
    }


def _word_file(words: Words, shape: tuple[int, ...]) -> bytes:
    values: dict[bytes, int] = {}
    tokens = pool = b""
    for number, i in enumerate(sorted(range(len(words)), key=words.surfaces.__getitem__)):
        key = words.surfaces[i].encode()
        values[key] = values.get(key, number << 8) + 1
        ids = words.left_ids[i], words.right_ids[i], 0
        tokens += struct.pack("<3Hh2I", *ids, words.costs[i], len(pool), 0)
        pool += words.features[i].encode() + b"\0"
    parts = _double_array(values), tokens, pool
    sizes = [len(part) for part in parts]
    size = (72 + sum(sizes)) ^ _SIZE_MASK
    header = struct.pack("<10I32s", size, _VERSION, 0, len(words), *shape, *sizes, 0, b"utf8")
    return header + b"".join(parts)


def _double_array(values: dict[bytes, int]) -> bytes:
    cells = {0: [0, 0]}  # base and check
    bases: set[int] = set()
    nodes = [(0, b"")]
    for cell, prefix in nodes:
        tails = [key[len(prefix) :] for key in values if key.startswith(prefix)]
        codes = sorted({tail[0] + 1 if tail else 0 for tail in tails})
        free = (b for b in itertools.count(1) if all(b + code not in cells for code in codes))
        cells[cell][0] = base = next(b for b in free if b not in bases)
        bases.add(base)
        for code in codes:
            cells[base + code] = [0 if code else -values[prefix] - 1, base]
            if code:
                nodes.append((base + code, prefix + bytes([code - 1])))
    return np.array([cells.get(i, [0, 0]) for i in range(max(cells) + 1)], "<i4").tobytes()
