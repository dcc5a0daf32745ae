"""Write the Unicode tables that `kyusu.text._sentence` compiles in. setup.py runs this."""

import sys
import tomllib
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import regex

# In the order of the `Joining` enum in _sentence.pyx, from 1. A later pattern overrides.
JOINING_PATTERNS = [
    r"\p{GCB=Control}|[\n ]",
    r"\p{Extended_Pictographic}",
    r"\p{InCB=Consonant}",
    r"\p{GCB=LV}",
    r"\p{GCB=LVT}",
    r"\p{GCB=L}",
    r"\p{GCB=V}",
    r"\p{GCB=T}",
    r"\p{GCB=Extend}|\p{GCB=SpacingMark}",
    r"\p{GCB=ZWJ}",
    r"\p{InCB=Linker}",
    r"\p{Variation_Selector}",
    r"\p{GCB=Regional_Indicator}",
    r"\p{GCB=Prepend}",
    r"\r",
]
CHANGED_BY_NFKC = 0x80
PAGE_SIZE = 256
DATA = [Path(__file__).parents[1] / "dicts" / "data" / f"{n}.toml" for n in ("folding", "radicals")]


def c_array(c_type: str, name: str, values: Iterable[int]) -> str:
    return f"static const {c_type} {name}[] = {{{','.join(map(str, values))}}};\n"


def composition_pairs(characters: str) -> list[tuple[int, int, int]]:
    """Return (first, second, composed) for each pair that NFC joins, Hangul apart."""
    pairs = []
    for character in characters:
        parts = unicodedata.decomposition(character).split()
        if len(parts) == 2 and "<" not in parts[0] and unicodedata.is_normalized("NFC", character):
            pairs.append((int(parts[0], 16), int(parts[1], 16), ord(character)))
    return pairs


def decompositions(characters: str, rules: dict[str, Any], twins: dict[str, str]) -> dict[str, str]:
    """Return NFKD with Kyusu's additions, for each character that it changes, Hangul apart."""
    table = str.maketrans(twins)
    changed = {
        c: unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", c).translate(table))
        for c in characters
        if (unicodedata.decomposition(c) or c in twins) and c not in rules["kept"]
    }
    # The second of a pair stands for itself, so that a line which holds one is rewritten.
    return dict(sorted(({pair[1]: pair[1] for pair in rules["pairs"]} | changed).items()))


def header_text() -> str:
    characters = "".join(map(chr, range(sys.maxunicode + 1)))
    properties = bytearray(len(characters))
    for joining, pattern in enumerate(JOINING_PATTERNS, 1):
        for match in regex.finditer(pattern, characters):
            properties[match.start()] = joining

    folding, radicals = (tomllib.loads(path.read_text("utf-8")) for path in DATA)
    rules = folding["nfkc"]
    twins = rules["twins"] | {pair[0]: pair[1] for pair in radicals["groups"].split()}
    changed = decompositions(characters, rules, twins)
    offsets, replacements = [0], ""
    for character, parts in changed.items():
        if parts == character or unicodedata.normalize("NFC", parts) != character:
            properties[ord(character)] |= CHANGED_BY_NFKC
        replacements += parts
        offsets.append(len(replacements))
    classes = {c: rank for c in characters if (rank := unicodedata.combining(c))}
    classes |= {c: rank for marks, rank in rules["classes"].items() for c in marks}

    pages: dict[bytes, int] = {}
    page_numbers = [
        pages.setdefault(bytes(properties[start : start + PAGE_SIZE]), len(pages))
        for start in range(0, len(properties), PAGE_SIZE)
    ]
    typed = [(ord(a), ord(b), ord(whole)) for (a, b), whole in rules["pairs"].items()]
    pairs = sorted(composition_pairs(characters) + typed)
    return "".join(
        [
            "#include <stdint.h>\n",
            f"#define N_NFKC_KEYS {len(changed)}\n#define N_PAIRS {len(pairs)}\n",
            f"#define N_MARKS {len(classes)}\n",
            c_array("uint64_t", "MARK_KEYS", map(ord, sorted(classes))),
            c_array("uint8_t", "MARK_CLASSES", (classes[mark] for mark in sorted(classes))),
            c_array("uint8_t", "PAGE_NUMBERS", page_numbers),
            c_array("uint8_t", "PROPERTY_PAGES", b"".join(pages)),
            c_array("uint64_t", "NFKC_KEYS", map(ord, changed)),
            c_array("uint16_t", "NFKC_OFFSETS", offsets),
            c_array("uint32_t", "NFKC_CHARS", map(ord, replacements)),
            c_array("uint64_t", "PAIR_KEYS", (first << 32 | second for first, second, _ in pairs)),
            c_array("uint32_t", "PAIR_CHARS", (composed for _, _, composed in pairs)),
        ]
    )


def write_header(path: Path) -> None:
    """Write the header unless it is newer than its sources, which spares a recompile."""
    changed = max(source.stat().st_mtime for source in (Path(__file__), *DATA))
    if not path.exists() or path.stat().st_mtime < changed:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(header_text(), encoding="ascii")
