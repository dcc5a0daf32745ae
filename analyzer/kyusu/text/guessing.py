"""Tell which encoding bytes are in, by how likely each reading of them is as text."""

import functools
import math
import re
import unicodedata
from collections.abc import Callable, Container

from kyusu.errors import DataError
from kyusu.text.multibyte import BAD, decode

SAMPLE_BYTES = 2048
_SHORT_BYTES = 256
# A guess is safe when it is this much likelier (in nats: about 50 times) than any other reading.
_SAFE_LEAD = 4.0
_KNOWN_WORD_BONUS = 2.5
_MAX_WORD_CHARS = 6
_ODD_CONTROL = re.compile("[\x01-\x08\x0e-\x1a\x1c-\x1f]")
_BINARY_KINDS = 8
_BINARY_SHARE = 0.04

_ASCII = 1 / 30
_CONTROL = 1e-5
_RARE = 1e-6
_IMPOSSIBLE = 1e-9
_SCRIPT_SWITCH = 0.05
_CJK_PUNCTUATION = frozenset("、。，．・：；？！「」『』（）《》“”‘’…—〜～\u3000々")
_FULL_WIDTH = re.compile("[！-～]")
_THAI_MARK = re.compile("[\u0e31\u0e33-\u0e3a\u0e47-\u0e4e]")
_THAI_BASE = re.compile("[\u0e01-\u0e2e\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]")
_THAI_FREQUENT = frozenset("านรอกเง่มย้ลวัดทีตสะ")
_THAI_COMMON = frozenset("ขคจชถบปผพหำิึืุูแโใไ็์")
# About a third of running Chinese, first the forms that both scripts share.
_SHARED_HANZI = (
    "的一是在不了有和人中大上我以要他用生到作地出就分成可主年同工也能下子面而方多定行法所民得"
    "十三之等部度家力如水化高自二理起小物加都制使本去性好合因由其些然前外天政四日那社事平全月"
    "你她很今新市公心明看"
)
_FREQUENT_SIMPLIFIED = frozenset(f"{_SHARED_HANZI}这为个国时来们对会发动说产种过学经进电现实开么气")
_FREQUENT_TRADITIONAL = frozenset(
    f"{_SHARED_HANZI}這為個國時來們對會發動說產種過學經進電現實開麼氣"
)
_FREQUENT_HANZI_CHANCE = 0.35 / 120


def _lead_byte(character: str, encoding: str) -> int:
    encoded = character.encode(encoding, "ignore")
    return encoded[0] if len(encoded) == 2 else 0


# Each function below gives the rough chance of a character in running text. The national
# standards put their common ideographs in a first block of their own, which is what they test.


def _japanese(character: str, _: str) -> float:
    if "ぁ" <= character <= "ん":
        return 0.35 / 80
    if "ァ" <= character <= "ー":
        return 0.15 / 85
    if "ｦ" <= character <= "ﾟ":
        return 0.02 / 60
    if "①" <= character <= "⑳" or character in "ⅠⅡⅢⅣⅤ㈱№℡髙﨑":
        return 0.003 / 30
    return _ideograph(character, 0xB0 <= _lead_byte(character, "euc_jp") <= 0xCF, 0.4 / 2965)


def _simplified(character: str, _: str) -> float:
    if character in _FREQUENT_SIMPLIFIED:
        return _FREQUENT_HANZI_CHANCE
    return _ideograph(character, 0xB0 <= _lead_byte(character, "gb2312") <= 0xD7, 0.6 / 3755)


def _traditional(character: str, _: str) -> float:
    if character in _FREQUENT_TRADITIONAL:
        return _FREQUENT_HANZI_CHANCE
    return _ideograph(character, 0xA4 <= _lead_byte(character, "big5") <= 0xC6, 0.6 / 5401)


def _korean(character: str, _: str) -> float:
    return _ideograph(character, 0xB0 <= _lead_byte(character, "euc_kr") <= 0xC8, 0.9 / 2350)


def _ideograph(character: str, is_common: bool, chance: float) -> float:
    if character in _CJK_PUNCTUATION:
        return 0.1 / 25
    if _FULL_WIDTH.match(character):
        return 0.01 / 90
    return chance if is_common else _RARE


def _thai(character: str, before: str) -> float:
    if _THAI_MARK.match(character) and not _THAI_BASE.match(before):
        return _IMPOSSIBLE
    if character in _THAI_FREQUENT:
        return 0.75 / len(_THAI_FREQUENT)
    if character in _THAI_COMMON:
        return 0.23 / len(_THAI_COMMON)
    return 0.0005 if "\u0e01" <= character <= "\u0e59" else _RARE


def _western(character: str, before: str) -> float:
    crowded = 1 if before.isascii() else 0.05
    if character == "’" and before.isalpha():
        return crowded * 0.05
    if character in "‘’“”–—…•£€©®°«»\xa0" or character.lower() in "áàâäãåçéèêëíìîïñóòôöõøúùûüß":
        return crowded * (0.0004 if character.isupper() else 0.002)
    return crowded * 10 * _RARE


def _any_language(character: str, before: str) -> float:
    return max(
        f(character, before) for f in (_japanese, _simplified, _traditional, _thai, _western)
    )


def _utf8(character: str, before: str) -> float:
    # Other encodings hardly ever form a sequence of three or four bytes by chance.
    return max(_any_language(character, before), 1e-3 if character >= "\u0800" else _RARE)


_Chance = Callable[[str, str], float]
CHANCES: dict[str, _Chance] = {
    "ja": _japanese,
    "zh": _simplified,
    "tw": _traditional,
    "ko": _korean,
}
_CANDIDATES: dict[str, _Chance] = {
    "utf-8": _utf8,
    "cp932": _japanese,
    "euc_jp": _japanese,
    "gb18030": _simplified,
    "cp950": _traditional,
    "cp874": _thai,
    "cp1252": _western,
    "utf-16-le": _any_language,
    "utf-16-be": _any_language,
}


@functools.lru_cache(maxsize=1 << 12)
def _log_chance(chance: _Chance, character: str, before: str) -> float:
    if character == BAD:
        return math.log(_RARE if chance is _utf8 else _IMPOSSIBLE)
    if character.isascii():
        return math.log(_ASCII if character.isprintable() or character in "\t\r\n" else _CONTROL)
    if unicodedata.category(character) in ("Cc", "Co", "Cn"):
        return math.log(_IMPOSSIBLE)
    is_letter = "\u0e00" <= character <= "\u0e7f" or (character >= "\u3040" and character.isalpha())
    switches = is_letter and "a" <= before.lower() <= "z"
    return math.log(chance(character, before) * (_SCRIPT_SWITCH if switches else 1))


def _known_chars(text: str, words: Container[str]) -> int:
    """Count the characters outside ASCII that lie in known words of two or more."""
    covered: set[int] = set()
    for start in (i for i, character in enumerate(text) if not character.isascii()):
        for end in range(start + 2, min(start + _MAX_WORD_CHARS, len(text)) + 1):
            if text[start:end] in words:
                covered.update(range(start, end))
    return sum(not text[i].isascii() for i in covered)


def _sample_of(data: bytes) -> bytes:
    """Return the part of `data` that says most about its encoding."""
    if b"\0" in data[:SAMPLE_BYTES] or data.isascii() or len(data) <= _SHORT_BYTES:
        return data[:SAMPLE_BYTES]
    runs = re.findall(rb"[\0-\x7f]?(?:[\x80-\xff][\0-\x7f]?)+", data[: 1 << 20])
    return b"\n".join(runs)[:SAMPLE_BYTES] + b"\n"


def _is_binary(start: bytes, encoding: str) -> bool:
    """Text may use a few control codes as separators, but data has many, and all kinds."""
    if BAD not in decode(start, "utf-8").rstrip(BAD):
        return False
    text = decode(start, encoding)
    odd = _ODD_CONTROL.findall(text)
    if encoding.startswith("utf-16"):
        odd += [c for c in text if unicodedata.category(c) in ("Cn", "Co", "Cs")]
    return len(set(odd)) >= _BINARY_KINDS and len(odd) > _BINARY_SHARE * len(text.replace("\0", ""))


def guess_encoding(data: bytes, name: str, words: Container[str], remedy: str) -> str:
    """Return the encoding of `data`, or raise where two readings are about as likely.

    Damaged UTF-8 is never refused: its reader warns of each bad line.
    """
    sample = _sample_of(data)
    readings: dict[str, tuple[float, str]] = {}
    for encoding, chance in _CANDIDATES.items():
        is_wide = encoding.startswith("utf-16")
        # A line end in UTF-16 holds a NUL.
        if is_wide and b"\0" not in data and (data.endswith(b"\n") or len(data) % 2):
            continue
        text = decode(data[:SAMPLE_BYTES] if is_wide else sample, encoding)
        if len(data) > _SHORT_BYTES:
            # The sample may end inside a character.
            text = text.rstrip(BAD)
        score = sum(map(functools.partial(_log_chance, chance), text, " " + text))
        scale = len(sample) / max(len(data[:SAMPLE_BYTES]), 1) if is_wide else 1
        # Looking words up is slow, and is of no use to a reading that cannot catch up.
        to_beat = max(readings.values(), default=(-math.inf, ""))[0] - _SAFE_LEAD
        if (score + _KNOWN_WORD_BONUS * len(text)) * scale > to_beat:
            score += _KNOWN_WORD_BONUS * _known_chars(text, words)
        score *= scale
        # Encodings that agree on the text are no rivals: the likeliest speaks for them.
        if text not in readings or score > readings[text][0]:
            readings[text] = (score, encoding)
    (best_score, best), *others = sorted(readings.values(), reverse=True)
    if _is_binary(data[:SAMPLE_BYTES], best):
        raise DataError(f"it is binary data, not text; if it is text after all, {remedy}", name)
    close = [encoding for score, encoding in others if best_score - score < _SAFE_LEAD]
    if best == "utf-8" or "utf-8" in close:
        return "utf-8"
    if close:
        raise DataError(f"not UTF-8, and it could be {' or '.join([best, *close])}; {remedy}", name)
    return best
