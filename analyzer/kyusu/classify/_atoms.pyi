ATOM_NAMES: tuple[str, ...]
