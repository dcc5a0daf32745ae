"""Tell and convert the two kana, in which lists and dictionaries write readings."""

import re
import unicodedata

_TO_KATAKANA = {code: code + 0x60 for code in [*range(ord("ぁ"), ord("ゖ") + 1), *map(ord, "ゝゞ")]}
_TO_HIRAGANA = {katakana: hiragana for hiragana, katakana in _TO_KATAKANA.items()}

is_kana = re.compile(r"[ぁ-ヾｦ-ﾟ][ぁ-ヾ･-ﾟ \u3000＝=〜～]*").fullmatch
is_hiragana = re.compile(r"[ぁ-ゞ][ぁ-ゞーヴ・]*").fullmatch
has_kana = re.compile(r"[ぁ-ヾ]").search


def to_katakana(text: str) -> str:
    return _composed(text).translate(_TO_KATAKANA)


def to_hiragana(text: str) -> str:
    return _composed(text).translate(_TO_HIRAGANA)


def _composed(text: str) -> str:
    """Widen half-width kana, which some IMEs write, and leave other readings as they are."""
    return unicodedata.normalize("NFKC" if is_kana(text) else "NFC", text)
