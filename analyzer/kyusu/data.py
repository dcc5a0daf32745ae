"""Find the files of `dicts/`: recipes at its top, and knowledge of languages in `dicts/data/`."""

import functools
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
# In the package once installed; at the top of a checkout.
FOLDER = _PACKAGE / "dicts" if (_PACKAGE / "dicts").is_dir() else _PACKAGE.parents[1] / "dicts"


@functools.cache
def load(name: str) -> dict[str, Any]:
    """Return `dicts/data/NAME.toml`. Callers share the result, so they must not change it."""
    import tomllib

    return tomllib.loads((FOLDER / "data" / f"{name}.toml").read_text("utf-8"))
