"""Text in a dictionary's encoding. Nothing is imported for it where that is UTF-8."""

import functools
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kyusu.text._transcoder import Transcoder


def decode_argument(text: str, encoding: str) -> str:
    """Read an argument whose bytes were not the locale's in the dictionary's encoding."""
    if not any("\udc80" <= character <= "\udcff" for character in text):
        return text
    coder = transcoder_for(encoding)
    return coder.to_utf8(os.fsencode(text)).decode() if coder else text


def widths_in(encoding: str) -> Callable[[], bytes] | None:
    """Return what a `TemplateWriter` needs to count bytes in an encoding."""
    if _is_utf8(encoding):
        return None
    from kyusu.text.transcoding import widths

    return functools.partial(widths, encoding)


def _is_utf8(encoding: str) -> bool:
    return encoding in ("utf-8", "ascii")


def transcoder_for(encoding: str) -> "Transcoder | None":
    if _is_utf8(encoding):
        return None
    from kyusu.text.transcoding import transcoder

    return transcoder(encoding)
