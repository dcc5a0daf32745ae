"""The rare mending of a CoNLL-U sentence that is not worth doing without the GIL."""

import unicodedata

_ID, _FORM, _HEAD, _DEPREL = 0, 1, 6, 7


def tidy_sentence(written: bytes) -> bytes:
    """Compose characters, as the format demands, and take rows without a form out of the tree."""
    text = unicodedata.normalize("NFC", written.decode(errors="replace"))
    lines = text.split("\n")[:-2]
    rows = [line.split("\t") for line in lines if line[0] != "#"]
    if all(row[_FORM] for row in rows):
        return text.encode()
    comments = lines[: -len(rows)]
    return "\n".join([*comments, *map("\t".join, _without_spaces(rows)), "\n"]).encode()


def _without_spaces(rows: list[list[str]]) -> list[list[str]]:
    """The dependents of a space go to its head; if it was the root, the first takes its place."""
    kept = [row for row in rows if row[_FORM] and "-" not in row[_ID]]
    ranges = [row for row in rows if "-" in row[_ID]]
    numbers = {row[_ID]: str(number) for number, row in enumerate(kept, 1)} | {"0": "0"}
    heads = {row[_ID]: row[_HEAD] for row in rows}
    root = next((numbers[row[_ID]] for row in kept if row[_HEAD] == "0"), "0")
    for row in kept:
        passed = []
        head = row[_HEAD]
        while head not in numbers:
            passed.append(head)
            head = heads.pop(head, "0")
        heads |= dict.fromkeys(passed, head)
        row[_ID], row[_HEAD] = numbers[row[_ID]], numbers[head]
        if passed and head == "0":
            row[_HEAD] = root
            if root == "0":
                root, row[_DEPREL] = row[_ID], "root"
    for row in ranges:
        row[_ID] = "-".join(numbers[end] for end in row[_ID].split("-"))
    return [row for row in rows if row[_FORM]]
