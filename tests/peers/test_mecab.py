"""The same answers as MeCab: as a library through fugashi, and as a program if it is installed."""

import itertools
import re
import shlex
from pathlib import Path

import ipadic
import pytest

from kyusu import Analyzer
from support import JAPANESE, OTHER_SCRIPTS, corpus_lines, run_mecab

DEBIAN = Path("/var/lib/mecab/dic")
CORPUS = corpus_lines(40)
# In the modes that show the lattice, MeCab mishandles white space at the end of a line.
LINES = [line.rstrip() for line in JAPANESE + OTHER_SCRIPTS + CORPUS[::15]]
TEXT = "".join(f"{line}\n" for line in LINES)


@pytest.fixture
def both(kyusu):
    def run(*flags, text=TEXT):
        theirs = run_mecab("-d", ipadic.DICDIR, *flags, stdin=text)
        ours = kyusu("analyze", "--normalize=none", *flags, stdin=text).stdout
        return ours.splitlines(), theirs.splitlines()

    return run


def test_tokens_are_fugashis():
    fugashi = pytest.importorskip("fugashi")
    tagger = fugashi.GenericTagger(f"-r /dev/null -d {shlex.quote(ipadic.DICDIR)}")
    analyzer = Analyzer(normalize="none")
    for line in JAPANESE + OTHER_SCRIPTS + CORPUS:
        theirs = [(word.surface, tuple(word.feature), word.is_unk) for word in tagger(line)]
        assert [(t.surface, t.features, t.unknown) for t in analyzer(line)] == theirs


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["-a"],
        ["-M", "3"],
        ["-Owakati"],
        ["-Oyomi"],
        ["-Ochasen"],
        ["-Osimple"],
        ["-F", r"%m|%M|%pS|%s|%h|%t|%c|%pw|%pC|%pn|%pc|%phl|%phr|%ps|%pe|%pl|%pL|%pb|%%\n"],
        [
            "-F",
            r"%f[0,1,6]\s%F-[0,1,2,4,5]\t%H\n",
            "-U",
            r"?%m\n",
            "-B",
            r"%S %L\n",
            "-E",
            r"%pc\n",
        ],
        ["-a", "-F", r"%pi %m %pb %pc\n"],
    ],
    ids=lambda flags: " ".join(flags)[:20],
)
def test_same_output(both, flags):
    ours, theirs = both(*flags)
    assert ours == theirs


def test_nbest_but_for_the_order_of_equal_costs(both):
    def paths(lines):
        lists = "\n".join(lines).split("EON")
        return [[path.strip() for path in paths.split("EOS")[:-1]] for paths in lists[:-1]]

    ours, theirs = map(paths, both("-N5", "-F", r"%m\t%H;\n", "-S", r"EON\n"))
    analyzer = Analyzer(normalize="none")
    for line, our_paths, their_paths in zip(LINES, ours, theirs, strict=True):
        costs = {}
        for path in analyzer.nbest(line, 200):
            rows = (f"{token.surface}\t{','.join(token.features)};" for token in path)
            costs.setdefault("\n".join(rows).strip(), path.cost)
        assert [costs[path] for path in our_paths] == [costs[path] for path in their_paths]


@pytest.mark.parametrize(
    "flags",
    [["-m", "-F", r"%m %P\n"], ["-a", "-m", "-F", r"%m %P\n"], ["-m", "-Odump"], ["-m", "-Oem"]],
)
def test_same_output_but_for_rounding(both, flags):
    """MeCab sums in single precision, which tells on all but short sentences."""
    real = re.compile(r"-?\d+\.\d{6}")
    ours, theirs = both(*flags, text="猫が走る\nすもももももも\n東京都に住む\nA1 b\n")
    assert [real.sub("", line) for line in ours] == [real.sub("", line) for line in theirs]
    our_reals, their_reals = (map(float, real.findall(" ".join(rows))) for rows in (ours, theirs))
    assert list(our_reals) == pytest.approx(list(their_reals), abs=0.01)


def test_partial_annotation(both):
    patterns = itertools.cycle(
        ["", "\t名詞", "", "\t*", "\t動詞,自立", "", "\t*,固有名詞", "\t新語"]
    )
    sizes = itertools.cycle([3, 2, 5, 1, 4])
    text = ""
    for line in LINES:
        rest = "".join(line.split())
        while rest:
            size = next(sizes)
            text, rest = f"{text}{rest[:size]}{next(patterns)}\n", rest[size:]
        text += "EOS\n" * bool(line)
    ours, theirs = both("-p", text=text)
    assert ours == theirs


@pytest.mark.parametrize(("name", "encoding"), [("ipadic", "euc_jp"), ("juman-utf8", "utf-8")])
def test_debians_dictionaries(kyusu, name, encoding):
    if not (DEBIAN / name / "sys.dic").exists():
        pytest.skip(f"Debian's {name} is not installed")
    text = "".join(f"{line}\n" for line in JAPANESE + OTHER_SCRIPTS + CORPUS)
    text = text.encode("shift_jis", "ignore").decode("shift_jis")
    theirs = run_mecab("-d", DEBIAN / name, stdin=text, encoding=encoding)
    ours = kyusu("analyze", "--normalize=none", "-d", DEBIAN / name, stdin=text).stdout
    assert ours.splitlines() == theirs.splitlines()
