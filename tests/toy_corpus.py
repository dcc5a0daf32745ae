"""Small corpora for training tests, generated from a toy grammar."""

import random

from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.lexicon.settings import Fields
from kyusu.training.material import Material
from kyusu.training.recipe import load_recipe

CONJUGATING = Fields(pos=[0], conjugation_type=1, conjugation_form=2, lemma=3)


def tagged(*lines, fields=None, spaced=True):
    """Read sentences of word/FIELD,FIELD items."""
    sentences = [
        Sentence(
            [
                Word(surface, tuple(features.split(",")), spaced)
                for surface, features in (item.split("/") for item in line.split())
            ]
        )
        for line in lines
    ]
    return Corpus(sentences, fields or Fields(pos=[0]))


def material(corpus, lexicon=None, **settings):
    """Prepare a corpus under the generic recipe; `markov__frequent=0` sets markov.frequent."""
    changes = {key.replace("__", "."): value for key, value in settings.items()}
    return Material(corpus, load_recipe("generic", {"unknown.method": "rules", **changes}), lexicon)


def japanese_lines(n_sentences, seed):
    """Names are fresh katakana. で is a particle before a verb of action, else the copula.

    The word that decides stands two words to its right, out of a bigram model's sight.
    """
    rng = random.Random(seed)
    lines = []
    for _ in range(n_sentences):
        name = "".join(rng.choices("アカサタナマラキシニミリクスヌムル", k=rng.randint(3, 6)))
        subject = rng.choice([f"{name}/名前 さん/接尾辞", "猫/名詞", "先生/名詞", "子供/名詞"])
        noun = rng.choice(["公園", "学校", "海", "図書館"])
        adverb = rng.choice(["よく", "まだ", "もう"])
        tag, verb = rng.choice([("助詞", "遊ぶ"), ("助詞", "走る"), ("判定詞", "ある")])
        lines.append(f"{subject} は/助詞 {noun}/名詞 で/{tag} {adverb}/副詞 {verb}/動詞 。/記号")
    return lines


def japanese(n_sentences, seed):
    return tagged(*japanese_lines(n_sentences, seed), spaced=False)
