"""Write a tiny dictionary in each of Sudachi's formats, for the tests and the fuzzer."""

import itertools
import struct
from typing import NamedTuple

import numpy as np

from kyusu.lexicon.sudachi import signatures

TAGS = [
    "名詞,普通名詞,一般,*,*,*",
    "名詞,固有名詞,一般,*,*,*",
    "名詞,数詞,*,*,*,*",
    "助詞,格助詞,*,*,*,*",
    "動詞,一般,*,*,五段-ラ行,終止形-一般",
    "動詞,一般,*,*,五段-ラ行,連用形-促音便",
    "補助記号,一般,*,*,*,*",
]
_COMMON, _PROPER, _NUMBER, _PARTICLE, _VERB, _VERB_FORM, _SIGN = range(len(TAGS))
_N_IDS = 3
_LONG_NAME = "寿限無寿限無五劫の擦り切れ海砂利水魚の水行末雲来末"


class Word(NamedTuple):
    """Other words are named by their headword."""

    headword: str
    reading: str
    tag: int = _COMMON
    cost: int = 3000
    key: str | None = None  # if it is not the headword
    lemma: str | None = None
    normalized: str | None = None
    units_a: tuple[str, ...] = ()
    units_b: tuple[str, ...] = ()
    is_hidden: bool = False  # it is only ever a part

    @property
    def spelling(self) -> str:
        return self.key or self.headword


WORDS = [
    Word("星空", "ホシゾラ", units_a=("星", "空")),
    Word("星", "ホシ"),
    Word("空", "ソラ"),
    Word("館", "カン", is_hidden=True),
    Word("星空珈琲館", "ホシゾラコーヒーカン", _PROPER, units_a=("星", "空", "珈琲", "館"),
         units_b=("星空", "珈琲", "館")),
    Word("珈琲", "コーヒー", normalized="コーヒー"),
    Word("コーヒー", "コーヒー"),
    Word("アプリ", "アプリ"),
    Word("ケース", "ケース"),
    Word("ガス", "ガス"),
    Word("ガスケース", "ガスケース", _PROPER, 9000),
    Word("Moon", "ムーン", key="moon"),
    Word("株式", "カブシキ"),
    Word("会社", "カイシャ"),
    Word("𠮷", "ヨシ"),
    Word(_LONG_NAME, "ジュゲム", _PROPER),
    Word("走る", "ハシル", _VERB),
    Word("走っ", "ハシッ", _VERB_FORM, lemma="走る", normalized="走る"),
    *(Word(kana, kana, _PARTICLE, 500) for kana in "のがへ"),
    *(Word(numeral, "カズ", _NUMBER, 1000) for numeral in "0123456789二三十百万"),
    *(Word(sign, sign, _SIGN, 500) for sign in ',."*'),
]  # fmt: skip
_INDEXES = {word.headword: index for index, word in enumerate(WORDS)}


def old_file() -> bytes:
    def string(text: str) -> bytes:
        return bytes([len(_utf16(text)) // 2]) + _utf16(text)

    def listed(numbers: list[int]) -> bytes:
        return struct.pack(f"<B{len(numbers)}I", len(numbers), *numbers)

    lists = {key: listed(indexes) for key, indexes in _by_key().items()}
    trie, table = _trie(lists), b"".join(lists.values())
    head = signatures.OLD_SYSTEM[-1].ljust(272, b"\0") + struct.pack("<H", len(TAGS))
    head += b"".join(string(level) for tag in TAGS for level in tag.split(",")) + _matrix()
    head += struct.pack("<I", len(trie) // 4) + trie + struct.pack("<I", len(table)) + table
    head += struct.pack("<I", len(WORDS)) + b"".join(map(_ids_and_cost, WORDS))
    infos = [
        string(word.headword)
        + struct.pack("<BH", len(word.spelling.encode()), word.tag)
        + string(word.normalized or "")
        + struct.pack("<i", _INDEXES[word.lemma] if word.lemma else -1)
        + string("" if word.reading == word.headword else word.reading)
        + b"".join(listed([_INDEXES[p] for p in parts]) for parts in (word.units_a, word.units_b))
        + listed([]) * 2
        for word in WORDS
    ]
    offsets = itertools.accumulate(map(len, infos[:-1]), initial=len(head) + 4 * len(WORDS))
    return head + struct.pack(f"<{len(WORDS)}I", *offsets) + b"".join(infos)


def new_file() -> bytes:
    sizes = [4 + (len(word.units_a) + len(word.units_b) + 1) // 2 for word in WORDS]
    ids = dict(zip(_INDEXES, itertools.accumulate(sizes, initial=4), strict=False))
    strings, entries = bytearray(), bytes(32)

    def pointer(text: str) -> int:
        strings.extend(bytes(-len(strings) % 64))
        offset, length = len(strings) // 2, len(_utf16(text)) // 2
        strings.extend(_utf16(text))
        if length <= 19:
            return length << 27 | offset
        n_bits = (length - 19).bit_length() - 1
        return 20 + n_bits << 27 | length - 19 - (1 << n_bits) << 27 - n_bits | offset >> n_bits

    for word, size in zip(WORDS, sizes, strict=True):
        parts = [ids[part] for part in word.units_b + word.units_a]
        fields = (
            *(word.tag, pointer(word.headword), pointer(word.reading)),
            *(ids[other or word.headword] for other in (word.normalized, word.lemma)),
            *(len(word.spelling.encode()), len(word.units_b), -1, len(word.units_a)),
        )
        entry = _ids_and_cost(word) + struct.pack(f"<H4IHBbb3x{len(parts)}I", *fields, *parts)
        entries += entry.ljust(8 * size, b"\0")
    lists = {
        key: b"".join(map(_varint, [len(own), *np.diff(own, prepend=0).tolist()]))
        for key, indexes in _by_key().items()
        for own in [[ids[WORDS[index].headword] for index in indexes]]
    }
    levels = (level for tag in TAGS for level in tag.split(","))
    tags = b"".join(struct.pack("<H", len(level)) + _utf16(level) for level in levels)
    return _with_header(
        ConnMatrix=_matrix(),
        POS=struct.pack("<H", len(TAGS)) + tags,
        WordPointers=b"".join(lists.values()),
        TrieIndex=_trie(lists),
        Strings=bytes(strings),
        Entries=entries,
    )


def _with_header(**blocks: bytes) -> bytes:
    header = signatures.NAMED_BLOCKS + struct.pack("<3Q", 1, 0, 0) + bytes(3)
    header += 2 * _varint(len(WORDS)) + _varint(len(blocks))
    starts = itertools.accumulate(map(len, blocks.values()), initial=256)
    for (name, block), start in zip(blocks.items(), starts, strict=False):
        header += _varint(len(name)) + name.encode() + _varint(start) + _varint(len(block))
    return header.ljust(256, b"\0") + b"".join(blocks.values())


def _utf16(text: str) -> bytes:
    return text.encode("utf-16-le")


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _ids_and_cost(word: Word) -> bytes:
    context = -1 if word.is_hidden else 1 + (word.tag == _PARTICLE)
    return struct.pack("<3h", context, context, word.cost)


def _matrix() -> bytes:
    """Only a particle at the start of a sentence costs anything."""
    costs = np.zeros((_N_IDS, _N_IDS), "<i2")  # [left id, right id]
    costs[2, 0] = 700
    return struct.pack("<2H", _N_IDS, _N_IDS) + costs.tobytes()


def _by_key() -> dict[bytes, list[int]]:
    keys: dict[bytes, list[int]] = {}
    for index, word in enumerate(WORDS):
        if not word.is_hidden:
            keys.setdefault(word.spelling.encode(), []).append(index)
    return keys


def _trie(lists: dict[bytes, bytes]) -> bytes:
    """Each key's value is where its list starts, if the lists are laid end to end."""
    values = dict(
        zip(lists, itertools.accumulate(map(len, lists.values()), initial=0), strict=False)
    )
    cells, bases, nodes = {0: 0}, {0}, [(0, b"")]
    for cell, prefix in nodes:
        labels = sorted({(key + b"\0")[len(prefix)] for key in values if key.startswith(prefix)})
        free = (b for b in itertools.count(1) if all(b ^ label not in cells for label in labels))
        bases.add(base := next(b for b in free if b not in bases and b != cell))
        cells[cell] |= (cell ^ base) << 10 | (prefix in values) << 8
        for label in labels:
            cells[base ^ label] = label or 1 << 31 | values[prefix]
            nodes += [(base ^ label, prefix + bytes([label]))] * (label != 0)
    return np.array([cells.get(i, 0) for i in range((max(cells) | 255) + 1)], "<u4").tobytes()
