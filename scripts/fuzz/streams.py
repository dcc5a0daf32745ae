"""Spoil the bytes below the text: compression, signatures and encodings."""

import io
from collections.abc import Callable
from random import Random

import samples
from fuzz.mutation import mutate_binary
from kyusu.text.reading import Decoding, decode_blocks
from kyusu.text.streams import COMPRESSIONS, compressed, read_chunks

_ENCODINGS = ("utf-8", "utf-16", "sjis", "euc_jp", "iso2022_jp", "gb18030", "big5", "euc_kr", "hz")
_STARTS = (b"PK\3\4", b"%PDF-1.4\n", b"MZ", b"BZh91AY&SY", b"P*M\x18", b"\x1f\x8b\x08", b"\x1b$")


class _Pipe(io.BytesIO):
    def __init__(self, data: bytes, random: Random) -> None:
        super().__init__(data)
        self._random = random

    def read(self, size: int | None = -1) -> bytes:
        return super().read(self._random.choice([1, 2, 9, 100, size]))


def read_spoiled_stream(random: Random, note: Callable[[str], None]) -> None:
    encoding = random.choice(_ENCODINGS)
    data = (samples.TEXT * random.choice([1, 20])).encode(encoding, "replace")
    if random.random() < 0.2:
        data = random.choice(_STARTS) + random.choice([data, random.randbytes(600)])
    if random.random() < 0.5:
        data = mutate_binary(data, random)
    packed = data
    for _ in range(random.choice([0, 1, 1, 2])):
        cut = random.randint(0, len(packed))
        packed = _pack(packed[:cut], random) + _pack(packed[cut:], random)
    if random.random() < 0.5:
        packed = mutate_binary(packed, random)
    named = random.choice([None, encoding, "eucJP-ms"])
    note(f"{encoding} as {named}: {packed[:100]!r}")
    chunks = read_chunks(_Pipe(packed, random), "in")
    for block in decode_blocks(chunks, "in", Decoding(named, "replace"), random.random() < 0.5):
        assert len(block.lines()) == block.n_lines


def _pack(data: bytes, random: Random) -> bytes:
    stream = io.BytesIO()
    with compressed(stream, random.choice(COMPRESSIONS), "wb") as packer:
        packer.write(data)
    return stream.getvalue() + bytes(random.choice([0, 0, 4]))
