"""mecab-python3's interface: `from kyusu.compat import MeCab` stands for `import MeCab`."""

from kyusu.compat import constants
from kyusu.compat._node import Node
from kyusu.compat.backend import UNIDIC, installed_folder
from kyusu.compat.constants import *  # noqa: F403
from kyusu.compat.lattice import Lattice
from kyusu.compat.mecab_options import MECAB_VERSION
from kyusu.compat.taggers import DictionaryInfo, Model, Tagger
from kyusu.compat.web import Path

VERSION = MECAB_VERSION

__all__ = ["VERSION", "DictionaryInfo", "Lattice", "Model", "Node", "Path", "Tagger"]
__all__ += [name for name in vars(constants) if name.startswith("MECAB_")]


def try_import_unidic() -> str | None:
    """Return the folder of the default dictionary, if its package is installed."""
    return installed_folder(UNIDIC)
