import io
import lzma
import os
import random
import struct
import subprocess
import sys
import tarfile
import threading
import zipfile
import zlib

import pytest

from kyusu import DataError
from kyusu.model.file import MAGIC
from kyusu.text.reading import Decoding, decode_blocks
from kyusu.text.streams import COMPRESSIONS, MAX_LAYERS, compressed, read_chunks

FIRST, SECOND = "猫が走る\n".encode() * 50, "犬も走る\n".encode() * 50
NOISE = random.Random(0).randbytes(3000)
SKIPPABLE = b"P*M\x18\4\0\0\0\n\n\n\n"
each_compression = pytest.mark.parametrize("kind", COMPRESSIONS)


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(1)


def pack(data, kind):
    stream = io.BytesIO()
    with compressed(stream, kind, "wb") as packer:
        packer.write(data)
    return stream.getvalue()


def unpack(data, stream=io.BytesIO):
    return b"".join(read_chunks(stream(data), "in"))


def text_of(data, encoding=None):
    chunks = read_chunks(io.BytesIO(data), "in")
    blocks = decode_blocks(chunks, "in", Decoding(encoding, "replace", announce=False), True)
    return b"".join(block.data for block in blocks).decode()


@each_compression
@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
def test_every_stream_is_read(kind, stream):
    first, second, empty = pack(FIRST, kind), pack(SECOND, kind), pack(b"", kind)
    assert unpack(empty, stream) == b""
    for data in (
        first + second,
        first + bytes(4) + second + bytes(1024),
        empty + first + empty + second + empty,
        first + pack(SECOND, "gz"),
        pack(first + second, "xz"),
    ):
        assert unpack(data, stream) == FIRST + SECOND


@each_compression
def test_streams_and_padding_longer_than_a_chunk(kind):
    text = random.Random(0).randbytes(100_000).hex().encode() + b"\n" * 200_000
    assert unpack(pack(text, kind) + bytes(200_000) + pack(FIRST, kind)) == text + FIRST


@each_compression
def test_damage_to_a_later_stream_is_an_error(kind):
    first, second = pack(FIRST, kind), pack(SECOND, kind)
    spoiled = [second[:size] for size in range(1, len(second))]
    for rest in (*spoiled, b"x" + second[1:], second[:10] + NOISE, b"junk\n", bytes(4) + b"x"):
        with pytest.raises(DataError, match="damaged"):
            unpack(first + rest)


def test_zstd_with_skippable_frames_or_a_long_window():
    assert unpack(SKIPPABLE + pack(FIRST, "zst") + SKIPPABLE, Trickle) == FIRST
    # A window of 2 ** 31 bytes, and one last block of three raw bytes.
    assert unpack(b"\x28\xb5\x2f\xfd\0\xa8\x19\0\0ab\n") == b"ab\n"


def test_layers_have_a_limit():
    data = FIRST
    for _ in range(MAX_LAYERS):
        data = pack(data, "gz")
    assert unpack(data) == FIRST
    with pytest.raises(DataError, match="more than 8 times"):
        unpack(pack(data, "gz"))


def test_a_pipe_that_does_not_block_is_waited_for():
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with io.FileIO(reading) as source, io.FileIO(writing, "w") as sink:
        sink.write(FIRST)
        chunks = read_chunks(source, "in")
        assert next(chunks) == FIRST
        threading.Timer(0.05, lambda: (sink.write(SECOND), sink.close())).start()
        assert b"".join(chunks) == SECOND


@pytest.mark.parametrize("kind", [*COMPRESSIONS, "flushed"])
def test_a_compressed_co_process_is_answered_line_by_line(kind):
    packer = zlib.compressobj(wbits=31)
    command = [sys.executable, "-m", "kyusu", "analyze", "-O", "wakati"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for word in "猫", "犬":
            line = f"{word}\n".encode()
            if kind == "flushed":
                process.stdin.write(packer.compress(line) + packer.flush(zlib.Z_SYNC_FLUSH))
            else:
                process.stdin.write(pack(line, kind))
            process.stdin.flush()
            assert process.stdout.readline().decode() == f"{word} \n"
        process.stdin.write(packer.flush() if kind == "flushed" else b"")
    assert process.returncode == 0


def zipped(*names, content="text"):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in names:
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(layout):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w", format=layout) as archive:
        archive.addfile(tarfile.TarInfo("猫.txt"))
    return stream.getvalue()


GNU_TAR = tarred(tarfile.GNU_FORMAT)
NOT_TEXT = {
    "zip archive": zipped("word/a.txt"),
    "a zip": zipped(),
    "docx": zipped("[Content_Types].xml", "word/document.xml"),
    "xlsx": zipped("docProps/app.xml", "xl/workbook.xml"),
    "pptx": zipped("ppt/presentation.xml"),
    "EPUB": zipped("mimetype", content="application/epub+zip"),
    "odt": zipped("mimetype", content="application/vnd.oasis.opendocument.text"),
    "tar archive, ": tarred(tarfile.PAX_FORMAT),
    "tar archive packed with gz": pack(GNU_TAR, "gz"),
    "a tar": GNU_TAR[:257] + bytes(767),
    "PDF": b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n",
    "a PDF": b"%PDF-1.1\n1 0 obj\n<< >>\nendobj\n",
    "RTF": rb"{\rtf1\ansi cat}",
    "old Office": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16),
    "7z": b"7z\xbc\xaf\x27\x1c\0\4",
    "RAR": b"Rar!\x1a\7\1\0",
    "lz4": b"\4\x22\x4d\x18\x64\x40",
    r"\.Z": b"\x1f\x9d\x90a",
    "lzma": lzma.compress(FIRST, lzma.FORMAT_ALONE),
    "PNG": b"\x89PNG\r\n\x1a\n",
    "JPEG": b"\xff\xd8\xff\xe0\0\x10JFIF",
    "GIF": b"GIF89a\x10\0\x10\0",
    "BMP": b"BM" + struct.pack("<4I", 70, 0, 54, 40),
    "WAV": b"RIFF\x24\0\0\0WAVEfmt \x10\0\0\0",
    "MP3": b"ID3\4\0\0",
    "MP4": b"\0\0\0\x18ftypmp42",
    "ELF": b"\x7fELF\2\1\1",
    "Windows executable": b"MZ\x90\0\3\0",
    "SQLite": b"SQLite format 3\0\x10\0",
    "Parquet": b"PAR1\x15\4\x15\x10",
    "Kyusu model": MAGIC + bytes(8),
}


@pytest.mark.parametrize("name", NOT_TEXT)
@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
def test_what_is_not_text_is_refused_by_name(name, stream):
    with pytest.raises(DataError, match=f"^in: it is .*{name}.*; ."):
        unpack(NOT_TEXT[name], stream)


@pytest.mark.parametrize("data", [NOISE, struct.pack("<500I", *range(500))], ids=["noise", "ids"])
def test_other_binary_data_is_refused_unless_an_encoding_is_named(data):
    with pytest.raises(DataError, match=r"binary data.*--encoding"):
        text_of(data)
    assert len(text_of(data, "latin-1")) >= len(data)


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "start",
    [
        "PK", "MZ", "BM", "ID3", "RIFF    WAVE", "GIF89a", "OggS", "fLaC", "PAR1", "Rar!", "7z",
        "]一", "II*", "%PDF-1.4 ", "%PDF-1.4\n", "SQLite format 3", "P*M", "BZh9", "{\\rtf1 ",
        "x" * 257 + "ustar ", "a\0b", "a\1b\2",
    ],
    ids=lambda start: ascii(start[-9:]),
)  # fmt: skip
def test_text_that_starts_like_a_format_is_text(start, encoding):
    text = start + "は形式の名前です。\n" * 40
    assert text_of(text.encode(encoding)) == text


def test_text_that_starts_with_the_whole_magic_of_bzip2():
    assert text_of(b"BZh91AY&SY opens a file\n") == "BZh91AY&SY opens a file\n"
