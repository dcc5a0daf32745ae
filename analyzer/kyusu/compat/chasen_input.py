"""How ChaSen makes sentences of its input."""

import re
from collections.abc import Iterable, Iterator

from kyusu.compat.program import lines_of, read_raw_lines
from kyusu.errors import DataError
from kyusu.text.reading import MAX_LINE_BYTES

DELIMITERS = "．。！？"
_BLANKS = re.compile(rb"  +")
_ANNOTATION_COLUMNS = re.compile(rb"(\t[^\t\n]*){2}\tANNO\t*$", re.MULTILINE)
_ESCAPE = re.compile(rb"\x1b\$[@B]([^\x1b\n]*)|\x1b\([BJ]")
_TO_EUC = bytes(byte | 0x80 if byte >= 0x21 else byte for byte in range(256))


def read_euc_or_jis(file: str) -> Iterator[bytes]:
    """With a dictionary in EUC-JP, ChaSen takes ISO-2022-JP too."""
    for block in read_raw_lines(file):
        yield _ESCAPE.sub(_to_euc, block) if b"\x1b" in block else block


def _to_euc(escape: re.Match[bytes]) -> bytes:
    return (escape[1] or b"").translate(_TO_EUC)


def plain_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """CR ends a line as LF does, and a run of spaces and tabs is one space."""
    for block in blocks:
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        block = block.replace(b"\t", b" ")
        yield _BLANKS.sub(b" ", block) if b"  " in block else block


def segments(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """For -s: an annotation is known by its text, so the column that says it is one can go."""
    for block in blocks:
        yield _ANNOTATION_COLUMNS.sub(b"", block.replace(b"\r\n", b"\n"))


def joined_lines(blocks: Iterable[bytes], delimiters: str) -> Iterator[bytes]:
    """For -j: a sentence ends after a delimiter, at an empty line and with the file."""
    joiner = _Joiner(delimiters)
    for block in plain_lines(blocks):
        sentences = [sentence for line in lines_of([block]) for sentence in joiner.add(line)]
        if sentences:
            yield "\n".join([*sentences, ""]).encode()
    # As in ChaSen, even if nothing is left.
    yield f"{joiner.take()}\n".encode()


class _Joiner:
    def __init__(self, delimiters: str) -> None:
        self._split = re.compile(f"(?<=[{re.escape(delimiters)}\n])").split
        self._held: list[str] = []
        self._n_held_bytes = 0
        self._goes_on = False  # whether the last line ended without a delimiter

    def take(self) -> str:
        sentence, self._held, self._n_held_bytes = "".join(self._held), [], 0
        return sentence

    def add(self, line: str) -> list[str]:
        """Return the sentences that the line completes."""
        if self._goes_on:
            if not (line := line.lstrip(" ")):
                return [self.take()]
            last = self._held[-1][-1] if self._held else ""
            line = f" {line}" if line[0].isascii() and last.isascii() else line
        *sentences, rest = self._split(line)
        if sentences:
            sentences[0] = self.take() + sentences[0]
        self._goes_on = bool(rest) or not sentences
        if rest := rest.rstrip(" "):
            self._hold(rest)
        return sentences

    def _hold(self, text: str) -> None:
        self._held.append(text)
        self._n_held_bytes += len(text.encode())
        if self._n_held_bytes > MAX_LINE_BYTES:
            raise DataError(
                f"-j found no end of a sentence in {MAX_LINE_BYTES >> 20} MiB; "
                "set DELIMITER in the chasenrc, or leave out -j"
            )
