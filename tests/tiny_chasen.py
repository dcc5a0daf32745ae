"""A tiny ChaSen dictionary, and copies of it with changes."""

import shutil
from pathlib import Path

TINY = Path(__file__).parent / "lexicon" / "chasen" / "tiny"
COSTS = "(DEF_CONN_COST 10000) (POS_COST ((*) 1) ((UNKNOWN) 30000))\n"


def copy_tiny(parent: Path, rc: str | None = None, **appended: str) -> Path:
    """Copy the dictionary, adding text to the files named by stem, and statements to a chasenrc."""
    folder = Path(shutil.copytree(TINY, parent / "tiny"))
    if rc is not None:
        (folder / "chasenrc").write_text(COSTS + rc, "utf-8")
    for stem, text in appended.items():
        file = next(folder.glob(f"{stem}.*"))
        file.write_text(file.read_text("utf-8") + text, "utf-8")
    return folder
