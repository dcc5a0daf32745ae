"""The command lines of other people's programs give the same bytes through the shims."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from small_mecab import FILES, write_sources
from support import JAPANESE, OTHER_SCRIPTS, corpus_lines
from tiny_chasen import COSTS, TINY

MECAB_DICTIONARIES = Path("/var/lib/mecab/dic")
CHASEN_DICTIONARY = Path("/var/lib/chasen/dic/ipadic")
DICT_INDEX = Path("/usr/lib/mecab/mecab-dict-index")
# ChaSen cannot count a longer run.
LINES = [
    line
    for line in JAPANESE + OTHER_SCRIPTS + corpus_lines(100)
    if not re.search("[ァ-ーＡ-ｚA-Za-z]{43}", line)
]
TEXT = "".join(f"{line}\n" for line in LINES)
TAGGED = f"<h1>第一章</h1>\n<h5>1</h5>\n<夏目 漱石>の猫は <b><i>名前</i>が無い<未完\n{TEXT}"
ANKI = ["--node-format=%m[%f[7]] ", "--eos-format=\n", "--unk-format=%m[] "]


@pytest.fixture(scope="module")
def shims(kyusu, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shims")
    kyusu("shims", folder)
    return folder / "bin"


@pytest.fixture
def same(shims, tmp_path):
    """Assert that both programs print the same, to stdout and stderr or to the file "out"."""

    def run(program, arguments, data):
        (tmp_path / "in").write_bytes(data)
        result = subprocess.run(
            [program, *arguments],
            input=data,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=tmp_path,
            env={**os.environ, "HOME": str(tmp_path)},
            timeout=300,
        )
        written = (tmp_path / "out").read_bytes() if "out" in arguments else b""
        (tmp_path / "out").unlink(missing_ok=True)
        return [*(result.stdout + written).split(b"\n"), result.returncode]

    def compare(name, *arguments, text=TEXT, encoding="utf-8"):
        if shutil.which(name) is None:
            pytest.skip(f"{name} is not installed")
        data = text.encode(encoding, "ignore")
        theirs = run(name, arguments, data)
        assert run(shims / name, arguments, data) == theirs
        return b"\n".join(theirs[:-1]).decode(encoding)

    return compare


def debians(name):
    if not (MECAB_DICTIONARIES / name / "sys.dic").exists():
        pytest.skip(f"Debian's {name} is not installed")
    return MECAB_DICTIONARIES / name


def compile_dictionary(*arguments):
    if not DICT_INDEX.exists():
        pytest.skip("mecab-utils is not installed")
    subprocess.run([DICT_INDEX, *arguments], check=True, capture_output=True)


each_ipadic = pytest.mark.parametrize(
    ("name", "encoding"), [("ipadic-utf8", "utf-8"), ("ipadic", "euc_jp")]
)


@each_ipadic
def test_anki(same, tmp_path, name, encoding):
    """Its add-ons bring a mecabrc and a user dictionary. The older ones write EUC-JP."""
    (tmp_path / "mecabrc").write_text("dicdir = .\n")
    row = "ポロロッカ,1285,1285,-9000,名詞,一般,*,*,*,*,ポロロッカ,ダイギャクリュウ,*\n"
    (tmp_path / "user.csv").write_text(row, "utf-8")
    sources = tmp_path / "sources"
    sources.mkdir()
    for file in "dicrc", "matrix.bin":
        shutil.copy(debians(name) / file, sources)
    charset = encoding.replace("_", "-")
    user = tmp_path / "user_dic.dic"
    compile_dictionary(
        "-d", sources, "-u", user, "-f", "utf-8", "-t", charset, tmp_path / "user.csv"
    )
    flags = ["-d", debians(name), "-r", "mecabrc", "-u", "user_dic.dic"]
    text = f"{TEXT}猫\uffffが\r走る\n\ufeffcafé"
    for _ in "compiled", "cached":
        output = same("mecab", *ANKI, *flags, text=text, encoding=encoding)
        assert "ポロロッカ[ダイギャクリュウ] " in output
    assert "type:\t1" in same("mecab", "-D", *flags)


def test_yomitan(same, tmp_path):
    (tmp_path / "mecabrc").touch()
    output = same("mecab", "-d", debians("ipadic-utf8"), "-r", "mecabrc")
    assert output.count("EOS\n") == len(LINES)


@each_ipadic
def test_kh_coder_with_mecab(same, tmp_path, name, encoding):
    (tmp_path / "mecabrc").write_text(f"dicdir = {debians(name)}\n")
    flags = ["-r", "mecabrc", "-o", "out", "in"]
    assert "喫茶店\tキッサテン" in same("mecab", "-Ochasen", *flags, encoding=encoding)
    # Later versions put each tag on a line of its own, as one token.
    blocks = []
    for line in TAGGED.splitlines():
        pieces = filter(None, map(str.strip, re.split("(<[^>]*>)", line.replace("\t", " "))))
        blocks += [*(f"{p}\t*" if p.endswith(">") else p for p in pieces), ""]
    text = "\n".join([*blocks, ""])
    assert "<h1>\t<h1>" in same("mecab", "-Ochasen", "-p", *flags, text=text, encoding=encoding)


@each_ipadic
@pytest.mark.parametrize(
    "flags",
    [
        ["-D"],
        ["-P"],
        ["-v"],
        ["-Odump"],
        ["-Oyomi", "-F%m"],
        ["-x未知", "-M2", "-b100000", "-C", "-F", r"【%m】%H %ps %pe %pl %pL %L %t\n"],
        ["-N9", "-F", r"%m %H %pc %pC\n"],
    ],
    ids=lambda flags: flags[0][:2],
)
def test_mecabs_flags(same, name, encoding, flags):
    arguments = [flag.encode(encoding) for flag in flags]
    # White space at the end of a line gives MeCab's lattice nodes that lead nowhere.
    lines = (line.encode(encoding, "ignore").decode(encoding).rstrip() for line in LINES)
    text = "".join(f"{line}\n" for line in lines)
    assert same("mecab", "-d", debians(name), *arguments, text=text, encoding=encoding)


def test_mecab_in_shift_jis(same, tmp_path):
    classes = (
        FILES["char.def"].replace("ALPHA 1", "KANJI 1 1 0\nALPHA 1") + "0x4E00..0x9FFF KANJI\n"
    )
    unknown = FILES["unk.def"] + "KANJI,2,2,5000,名詞,漢字\n"
    folder = write_sources(tmp_path / "dic", {"char.def": classes, "unk.def": unknown})
    compile_dictionary("-d", folder, "-o", folder, "-f", "utf-8", "-t", "shift_jis")
    # The second byte of 表 is a backslash, and Python writes 髙 with the rarer of its two codes.
    text = "星空へ行く\r\n表ｺｰﾋｰ①髙橋 ab\n"
    output = same("mecab", "-d", "dic", "-F", r"%m %ps %pe %t %H\n", text=text, encoding="cp932")
    assert "髙橋 8 12 2 名詞,漢字" in output


@pytest.fixture(scope="module")
def chasenrc(tmp_path_factory):
    """KH Coder adds two POS to the grammar, and the keys that use them to the chasenrc."""
    if not (CHASEN_DICTIONARY / "chadic.da").exists():
        pytest.skip("ChaSen's ipadic is not installed")
    folder = tmp_path_factory.mktemp("chasen")
    for file in CHASEN_DICTIONARY.iterdir():
        if file.name != "grammar.cha":
            (folder / file.name).symlink_to(file)
    grammar = (CHASEN_DICTIONARY / "grammar.cha").read_text("utf-8")
    (folder / "grammar.cha").write_text(f"{grammar}\n(複合名詞)\n(タグ)\n", "utf-8")
    (folder / "chasenrc").write_text(
        f'(GRAMMAR {folder}) (DADIC chadic) (UNKNOWN_POS (名詞 サ変接続)) (ENCODE "u") {COSTS}\n'
        '(注釈 (("<" ">") (タグ)) (("《" "》") "%m:%U(%P-)\\n") (("[" "]")))\n'
        "(連結品詞 ((複合名詞) (名詞) (接頭詞 名詞接続) (接頭詞 数接続) (記号 一般)))\n",
        "utf-8",
    )
    return folder / "chasenrc"


def test_kh_coder_with_chasen(same, chasenrc):
    output = same("chasen", "-r", chasenrc, "-o", "out", "in", text=TAGGED)
    assert "<夏目 漱石>\t\t\tタグ\t\t\n" in output
    assert "\t複合名詞\t" in output


@pytest.mark.parametrize(
    "flags",
    ["-m", "-m -w2000", "-p", "-p -w800 -F%m/", "-d -w1000", "-v -w300", "-e -Le", "-lp", "-lf"],
)
def test_chasens_flags(same, chasenrc, flags):
    text = "".join(f"{line[:20]}\n" for line in LINES if not re.search("[<《[]", line))
    # For these two, ChaSen gives an annotation the numbers of the word after it.
    if flags[1] not in "dv":
        text += "<a>今日は《き》き[黙]た \t よ<b>\r\n猫\r犬\n"
    assert same("chasen", "-r", chasenrc, *flags.split(), text=text)


def test_chasen_joins_lines_in_euc_jp(same, tmp_path):
    """ChaSen's -j counts on two bytes a character."""
    folder = tmp_path / "dic"
    folder.mkdir()
    for file in TINY.iterdir():
        (folder / file.name).write_bytes(file.read_text("utf-8").encode("euc_jp"))
    tools = next(Path("/usr/lib").glob("*/chasen/makemat"), None)
    if tools is None:
        pytest.skip("chasen-dictutils is not installed")
    for command in [tools], [tools.with_name("makeda"), "chadic", "words.dic"]:
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    rc = f"(DADIC chadic) (GRAMMAR {folder}) (UNKNOWN_POS (名詞 サ変接続)) {COSTS}"
    (tmp_path / "rc").write_bytes(rc.encode("euc_jp"))
    text = "猫が \n 走る。犬\nが！？\n\n\nab\ncd\n猫\nef。 \nx\n  \n\nヴヴ。\n"
    for ending in "", "猫":
        flags = ["-r", "rc", "-j", "-F", r"%-6m|%ps|%S\n"]
        output = same("chasen", *flags, text=text + ending, encoding="euc_jp")
        assert output.startswith("猫    |0|猫が走る。\n")
