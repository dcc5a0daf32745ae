"""Build every Cython module of the package.

KYUSU_CHECKED=1 turns Cython's bounds checks and AddressSanitizer on.
KYUSU_ONLY=REGEX builds only the modules whose path matches.
"""

import os
import re
import runpy
import sys
import unicodedata
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

SOURCE_ROOT = Path("analyzer")
CHECKED = os.environ.get("KYUSU_CHECKED") == "1"
GENERATED = Path("build", "generated-checked" if CHECKED else "generated")
# The tables come from the Python that builds, and several may build in one folder.
TABLES = GENERATED / f"unicode-{unicodedata.unidata_version}"


def compiler_flags() -> list[str]:
    if sys.platform == "win32":
        return []
    if CHECKED:
        return ["-O1", "-g1", "-fsanitize=address", "-fno-omit-frame-pointer", "-Wno-sign-compare"]
    # -O3 and packed stores slow the search down. Without contraction, a model trained on one
    # processor has the same bytes on another.
    flags = ["-O2", "-ftree-vectorize", "-fno-tree-slp-vectorize", "-ffp-contract=off"]
    return [*flags, "-g0", "-Wno-sign-compare"]


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.relative_to(SOURCE_ROOT).with_suffix("").parts),
        [str(source)],
        include_dirs=[str(SOURCE_ROOT), str(TABLES)],
        depends=[str(header) for header in SOURCE_ROOT.rglob("*.h")],
        extra_compile_args=compiler_flags(),
        extra_link_args=["-fsanitize=address"] if CHECKED else [],
    )


runpy.run_path("scripts/unicode_tables.py")["write_header"](TABLES / "unicode_tables.h")
sources = [
    source
    for source in sorted(SOURCE_ROOT.rglob("*.pyx"))
    if re.search(os.environ.get("KYUSU_ONLY", ""), source.as_posix())
]
setup(
    package_dir={"": str(SOURCE_ROOT), "kyusu.dicts": "dicts"},
    packages=[*find_packages(str(SOURCE_ROOT)), "kyusu.dicts"],
    package_data={"": ["py.typed", "*.pyi", "*.toml", "data/*"]},
    include_package_data=False,
    ext_modules=cythonize(
        [extension(source) for source in sources],
        build_dir=str(GENERATED),
        include_path=[str(SOURCE_ROOT)],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
