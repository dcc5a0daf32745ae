"""How Sudachi's dictionary files begin."""

NAMED_BLOCKS = b"SudachiBinaryDic"
# The formats before that one start with a number of eight bytes.
OLD_SYSTEM = tuple(n.to_bytes(8, "little") for n in (0x7366D3F18BD111E7, 0xCE9F011A92394434))
OLD_USER = tuple(
    n.to_bytes(8, "little") for n in (0xA50F31188BD211E7, 0x9FDEB5A90168D868, 0xCA9811756FF64FB0)
)
ALL = (NAMED_BLOCKS, *OLD_SYSTEM, *OLD_USER)
