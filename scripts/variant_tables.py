"""Write dicts/data/radicals.toml and han_variants.toml from the Unicode Character Database.

The one argument is its folder, such as the one that Debian's `unicode-data` installs.
"""

import bz2
import re
import sys
import textwrap
import unicodedata
from collections import defaultdict
from pathlib import Path

DATA = Path(__file__).resolve().parents[1] / "dicts" / "data"
_CREDIT = (
    "# Written by scripts/variant_tables.py from the Unicode Character Database; see NOTICE.\n"
)
_RADICAL = re.compile(r"^(2[EF]\w\w)(?:\.\.(\w+))? *; (\w+)", re.MULTILINE)
_VARIANT = re.compile(r"^U\+(\w{4})\tk(\w+)Variant\t(.*)", re.MULTILINE)


def radicals(folder: Path) -> list[str]:
    rows = _RADICAL.findall((folder / "EquivalentUnifiedIdeograph.txt").read_text("utf-8"))
    return [
        chr(radical) + chr(int(ideograph, 16))
        for first, last, ideograph in rows
        for radical in range(int(first, 16), int(last or first, 16) + 1)
        if unicodedata.is_normalized("NFKC", chr(radical))
    ]


def han_variants(folder: Path) -> list[str]:
    text = bz2.decompress((folder / "Unihan_Variants.txt.bz2").read_bytes()).decode()
    kinds: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for code, kind, others in _VARIANT.findall(text):
        listed = [chr(int(other, 16)) for other in re.findall(r"U\+(\w+)", others)]
        kinds[kind][chr(int(code, 16))] = listed
    groups = []
    for character in sorted({key for table in kinds.values() for key in table}):
        forms = kinds["Simplified"][character]
        if not forms and not _is_simplified(character):
            alike = [
                c
                for kind in ("Z", "Semantic", "SpecializedSemantic")
                for c in kinds[kind][character]
            ]
            forms = [form for other in alike for form in kinds["Simplified"][other] or [other]]
        forms = [form for form in forms if form != character and _is_simplified(form)]
        # Rarer characters than those of the traditional standards are not worth their room.
        if forms and any(character.encode(name, "ignore") for name in ("big5hkscs", "gbk")):
            groups.append(character + "".join(dict.fromkeys(forms)))
    return groups


def _is_simplified(character: str) -> bool:
    return bool(character.encode("gb2312", "ignore"))


def _write(name: str, comment: str, groups: list[str]) -> None:
    lines = textwrap.fill(" ".join(groups), 60)
    (DATA / f"{name}.toml").write_text(
        f'# {comment}\n{_CREDIT}groups = """\n{lines}\n"""\n', "utf-8"
    )


if __name__ == "__main__":
    database = Path(sys.argv[1])
    _write("radicals", "Each radical that NFKC leaves, then its ideograph.", radicals(database))
    _write("han_variants", "Each ideograph, then its simplified forms.", han_variants(database))
