WORD_ATOMS: tuple[str, ...]
ROLES: tuple[str, ...]
