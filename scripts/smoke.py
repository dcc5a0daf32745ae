"""Check an installed Kyusu on any system, with nothing but its own dependencies."""

import importlib
import json
import lzma
import os
import pkgutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import ipadic

import kyusu
import samples
from kyusu.compat import MeCab

COMMAND = Path(sysconfig.get_path("scripts"), "kyusu")
STORED = samples.TESTS / "stored"


def run(*arguments: str | Path, stdin: str = "") -> str:
    return subprocess.check_output([COMMAND, *arguments], input=stdin.encode()).decode()


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"{what}: expected {wanted!a}, found {found!a}")


def check_modules() -> None:
    package = Path(kyusu.__file__).parent
    expect("the installed folder", package.parent.name, "site-packages")
    for module in pkgutil.walk_packages([str(package)], "kyusu."):
        if module.name.rpartition(".")[2].startswith("_"):
            importlib.import_module(module.name)


def check_ipadic(folder: Path) -> None:
    words = run("analyze", "-O", "wakati", stdin="すもももももももものうち\n")
    expect("a pipe", words, "すもも も もも も もも の うち \n")
    expect("Python", kyusu.Analyzer().words("猫が走る"), ["猫", "が", "走る"])
    text, listed = folder / "本 1.txt", folder / "語.csv"
    text.write_bytes("星空珈琲で猫が眠っています\r\n".encode("cp932"))
    listed.write_bytes("星空珈琲\n".encode())
    options = ["--encoding", "cp932", "-u", str(listed), "-F", "%m%%", "-E", "*"]
    wanted = "星空珈琲%で%猫%が%眠っ%て%い%ます%*"
    expect("a template", run("analyze", text, *options), wanted)
    run("annotate", text, *options, "-o", folder / "out")
    expect("annotate", [p.read_bytes().decode() for p in folder.glob("out/本*")], [wanted])


def check_shims(folder: Path) -> None:
    run("shims", folder / "shims")
    options = ["-r", os.devnull, "-d", ipadic.DICDIR, "-Owakati"]
    printed = subprocess.check_output(
        [folder / "shims/bin/mecab", *options], input="猫が\n".encode()
    )
    expect("the mecab program", printed.decode(), "猫 が \n")
    expect("MeCab", MeCab.Tagger(f"{ipadic.MECAB_ARGS} -Owakati").parse("猫が"), "猫 が \n")


def check_stored_models(folder: Path) -> None:
    """Between them they use every stage, and their output was recorded on another machine."""
    newest = max(STORED.glob("format-*"))
    for packed in sorted(newest.glob("*.kyusu.xz")):
        model = folder / packed.stem
        model.write_bytes(lzma.decompress(packed.read_bytes()))
        output = "".join(
            run("analyze", "-d", model, newest / "input.txt", *options)
            for options in json.loads((newest / "options.json").read_bytes())
        )
        expect(model.name, output, (newest / f"{model.stem}.out").read_bytes().decode())


def check_training(folder: Path) -> None:
    samples.write_sources(folder)
    recipe, model = folder / "recipe.toml", folder / "trained.kyusu"
    run("train", folder / "treebank.conllu", "--recipe", recipe, "--parser", "-o", model)
    rows = run("analyze", "-d", model, "-O", "conllu", stdin="黒い猫が花を見た。\n").splitlines()
    heads = [row.split("\t")[6] for row in rows if row[:1].isdigit()]
    expect("a trained parser", heads, list("26264066"))


def main() -> None:
    # Windows cannot delete the dictionary that this process has mapped.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        os.environ["KYUSU_CACHE"] = str(Path(name, "キャッシュ"))
        os.environ.pop("KYUSU_MODEL", None)
        check_modules()
        for check in check_ipadic, check_shims, check_stored_models, check_training:
            check(Path(name))
    print(f"The installed package works: {run('--version').strip()}")


if __name__ == "__main__":
    main()
