import io
import itertools
import random

import pytest

from kyusu.corpus.conllu import read_conllu
from kyusu.corpus.pool import Pool
from kyusu.corpus.types import Corpus
from kyusu.evaluate import score
from kyusu.lexicon.settings import Fields

udeval = pytest.importorskip("udtools.udeval")


def random_conllu(text, rng):
    cuts = [0, *(i for i in range(1, len(text)) if rng.random() < 0.55), len(text)]
    lines, n = [], 0
    for start, end in itertools.pairwise(cuts):
        forms = [text[start:end]]
        if rng.random() < 0.35:
            forms = rng.choices(["a", "b", "A", "ab", "ba", "c"], k=rng.randint(2, 3))
            lines.append(f"{n + 1}-{n + len(forms)}\t{text[start:end]}" + "\t_" * 8)
        for form in forms:
            n += 1
            head = rng.randint(1, n - 1) if n > 1 else 0
            lemma, tag = rng.choice("xy*_"), rng.choice(["NOUN", "VERB"])
            xpos, relation = rng.choice("AAB_"), rng.choice(["obl", "obl:arg", "obj"])
            feats = rng.choice(["_", "Typo=Yes", "Case=Acc|Person=1", "Person=1|Case=Acc|X=Y"])
            row = n, form, lemma, tag, xpos, feats, head, relation, "_", "_"
            lines.append("\t".join(map(str, row)))
        if end == len(text) or rng.random() < 0.1:
            lines.append("")
            n = 0
    return lines


def ours(lines):
    sentences = list(read_conllu(enumerate(lines, 1), "f", Pool()))
    return Corpus(sentences, Fields([0, 1], lemma=2, upos=0, xpos=1), "conllu")


def test_every_count_is_udevals():
    always = "Tokens", "Sentences", "Words", "UPOS", "UAS", "LAS"
    names = {name: name for name in always}
    names |= {"xpos": "XPOS", "feats": "UFeats", "alltags": "AllTags", "lemma": "Lemmas"}
    for seed in range(800):
        rng = random.Random(seed)
        text = "".join(rng.choices("ab", k=rng.randint(6, 16)))
        sides = random_conllu(text, rng), random_conllu(text, rng)
        scores = score(*map(ours, sides))
        theirs = udeval.evaluate(
            *(udeval.load_conllu(io.StringIO("\n".join(x) + "\n"), "f", {}) for x in sides)
        )
        for level, name in names.items():
            if level in always or level in scores.levels:
                wanted = theirs[name].correct, theirs[name].system_total, theirs[name].gold_total
                assert scores[level] == wanted, (seed, level)
