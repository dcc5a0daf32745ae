"""Small random changes to bytes, text and JSON values."""

import re
from random import Random
from typing import Any

_EDGES = [
    0,
    1,
    2,
    3,
    17,
    63,
    64,
    65,
    255,
    256,
    2**15 - 1,
    2**15,
    2**16 - 1,
    2**16,
    2**31 - 1,
    2**31,
    2**32 - 1,
]
_NUMBERS = [*_EDGES, -1, -(2**15) - 1, -(2**31), 2**32, 2**63, 10**30]
_ODD_TEXT = [
    *"\0\t\n\r \"'\\,;()[]{}*%#$|/_-.=:²٣あ🍣\u3000\u0301\ufeff\u2028",
    *["", "EOS", "nan", "inf", "1e999", "0x110000", "9" * 5000, "(" * 200, "a," * 70, "あ" * 300],
    *["null", "[]", "{}", "true", "0.5", "\\ud800"],
]
_ODD_VALUES: list[Any] = [
    *[None, True, "", "x", "\ud800", 0.5, -1.0, 1e308, float("nan"), float("inf")],
    *[[], [[]], [0], [-1], ["x"], [None], [[1, 2, 3]], {}, {"x": 1}],
]
_TOKEN = re.compile(r"-?\d+|\w+|.", re.DOTALL)


def mutate_binary(data: bytes, random: Random) -> bytes:
    """Mostly keeps the size, since a wrong size is the first thing that a reader checks."""
    result = bytearray(data)
    for _ in range(random.choice([1, 1, 2, 8])):
        width = random.choice([1, 2, 4, 4, 8])
        reach = min(len(result), random.choice([64, 1024, len(result), len(result)]))
        at, other = (random.randint(0, reach) // width * width for _ in range(2))
        old = int.from_bytes(result[at : at + width], "little")
        new = random.choice(
            [
                random.choice(_EDGES),
                old + random.choice([-2, -1, 1, 2, 16]),
                old ^ 1 << random.randrange(8 * width),
                int.from_bytes(result[other : other + width], "little"),
                random.getrandbits(64),
                -1,
            ]
        )
        result[at : at + width] = (new % 256**width).to_bytes(width, "little")
    size = random.choice(
        [len(data)] * 20 + [0, len(data) // 2, max(len(data) - 4, 0), len(data) + 4]
    )
    return bytes(result[:size].ljust(size, b"\0"))


def mutate_text(text: str, random: Random) -> str:
    for _ in range(random.choice([1, 1, 2, 4])):
        by_line = random.random() < 0.2
        parts = (text.splitlines(True) if by_line else _TOKEN.findall(text)) or [""]
        at = random.randrange(len(parts))
        is_number = parts[at].lstrip("-").isdigit()
        parts[at] = random.choice(
            [
                "",
                parts[at] * random.choice([2, 2, 70]),
                random.choice(parts),
                str(random.choice(_NUMBERS)) if is_number else parts[at] + random.choice(parts),
                random.choice(_ODD_TEXT),
                parts[at] + random.choice(_ODD_TEXT),
            ]
        )
        text = "".join(parts[: at + 1] if random.random() < 0.03 else parts)
    return text


def mutate_file(text: str, random: Random) -> bytes:
    """Return `text` changed, and at times in another encoding or with bad bytes."""
    encoding = random.choice(["utf-8"] * 40 + ["utf-16", "cp932", "euc_jp"])
    data = mutate_text(text, random).encode(encoding, "replace")
    return mutate_binary(data, random) if random.random() < 0.03 else data


def mutate_json(value: Any, random: Random) -> Any:
    if value and isinstance(value, dict | list) and random.random() < 0.9:
        changed: Any = value.copy()
        key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        if random.random() < 0.1:
            del changed[key]
        else:
            changed[key] = mutate_json(value[key], random)
        return changed
    if random.random() < 0.3:
        return random.choice(_ODD_VALUES)
    if isinstance(value, bool):
        return not value
    if isinstance(value, str):
        return mutate_text(value, random)
    if isinstance(value, list):
        return value * random.choice([0, 2, 300])
    near = [value - 1, value + 1, value * 2] * 4 if isinstance(value, int | float) else []
    return random.choice([*_NUMBERS, *near])
