"""Write modules that have the names of MeCab's Python libraries, and hand all work to Kyusu."""

from pathlib import Path

# Each package, with the submodules that programs import from.
PACKAGES = {
    "MeCab": ("_MeCab",),
    "mecab_ko": ("_MeCab",),
    "fugashi": ("fugashi",),
    "natto": ("api", "dictionary", "mecab", "node", "option_parse", "support", "version"),
}
_MODULE = '''\
"""Kyusu in the place of {name}. Written by `kyusu shims`."""

import {module} as _kyusu
from {module} import *

__all__ = _kyusu.__all__


def __getattr__(name):
    return getattr(_kyusu, name)
'''
_PACKAGE = f"""{_MODULE}

# If the real package is installed too, its command-line wrappers are still found.
__path__ = __import__("pkgutil").extend_path(__path__, __name__)
"""


def write_python_shims(folder: Path) -> None:
    """Write the packages into `folder`, which then belongs on PYTHONPATH."""
    for name, submodules in PACKAGES.items():
        names = {"name": name, "module": f"kyusu.compat.{name}"}
        (folder / name).mkdir(parents=True, exist_ok=True)
        (folder / name / "__init__.py").write_text(_PACKAGE.format(**names), "utf-8")
        for submodule in submodules:
            (folder / name / f"{submodule}.py").write_text(_MODULE.format(**names), "utf-8")
