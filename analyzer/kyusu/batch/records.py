"""JSON Lines: analyze one field of each record, and add the result as another."""

import json
import re
from collections.abc import Callable, Iterable

from kyusu.errors import DataError
from kyusu.pipeline.filtering import Filter, Output
from kyusu.pipeline.threads import run_in_order
from kyusu.text.reading import Block, Decoding, decode_blocks

_SURROGATE = re.compile("[\ud800-\udfff]")
_UTF8 = Decoding("utf-8")
# Numbers are only passed on, so one of any length will do.
_parse = json.JSONDecoder(parse_int=float, strict=False).decode


class RecordFilter:
    """Each text is analyzed as a file of its own would be. The rest of its line stays as it is."""

    def __init__(self, filter_: Filter, field: str, into: str) -> None:
        self._filter = filter_
        self._field = field
        self._into = into
        self._key = json.dumps(into, ensure_ascii=False).encode(errors="replace")

    def run(
        self, blocks: Iterable[Block], name: str, write: Callable[[Output], object], n_threads: int
    ) -> None:
        def render(block: Block) -> bytes:
            lines = enumerate(block.lines(), block.first_line)
            return b"".join(self._render(line, name, number) for number, line in lines)

        run_in_order(blocks, lambda: render, write, n_threads)

    def _render(self, line: str, name: str, number: int) -> bytes:
        if not line.strip():
            return b"\n"
        try:
            text = self._text_of(line)
            value = b"null" if text is None else self._analyze(text, f"{name}:{number}")
        except DataError as error:
            raise DataError(error.cause, name, number) from None
        return b"%b, %b: %b}\n" % (line.rstrip()[:-1].encode(), self._key, value)

    def _text_of(self, line: str) -> str | None:
        try:
            record = _parse(line)
        except (ValueError, RecursionError) as error:
            raise DataError(f"not JSON ({error}); --field needs one object a line") from None
        if not isinstance(record, dict):
            raise DataError("not a JSON object; --field needs one object a line")
        if self._into in record:
            raise DataError(f"it already has a field {self._into!r}; name another with --into")
        value = record
        for key in [self._field] if self._field in record else self._field.split("."):
            if not isinstance(value, dict) or key not in value:
                known = ", ".join(map(repr, list(record)[:10])) or "none"
                raise DataError(f"it has no field {self._field!r}; its fields are {known}")
            value = value[key]
        if not isinstance(value, str | None):
            raise DataError(f"the field {self._field!r} must be a string or null")
        return value

    def _analyze(self, text: str, name: str) -> bytes:
        try:
            data = text.encode()
        except UnicodeEncodeError:
            data = _SURROGATE.sub("\ufffd", text).encode()
        output = bytearray()
        blocks = decode_blocks([data], name, _UTF8, can_wait=True)
        self._filter.starting_at(1).run(blocks, name, output.extend, 1)
        if self._filter.options.format == "json":
            return b"[%b]" % bytes(output).rstrip(b"\n").replace(b"\n", b",")
        return json.dumps(output.decode(errors="replace"), ensure_ascii=False).encode()
