"""A made-up language with contractions, clitics, agreement and numbers with spaces."""

import itertools
import random

SYLLABLES = [consonant + vowel for consonant in "bfgkprtv" for vowel in "aeiou"]


def stems(seed, count):
    """Words of one seed are unlike those of another, as they start with its letter."""
    rng = random.Random(seed)
    return [seed + "".join(rng.choices(SYLLABLES, k=2)) + rng.choice("bkpt") for _ in range(count)]


def word(form, lemma, upos, feats="_"):
    return [form, lemma, upos, feats]


def noun(stem, is_plural, case):
    """Only its place shows a noun's case."""
    feats = f"Case={case}|Number={'Plur' if is_plural else 'Sing'}"
    return word(stem + "o" + "s" * is_plural, stem + "o", "NOUN", feats)


def tokens_of(rng, nouns, verbs):
    """Yield the text and the words of each token. After a noun, `des` is `de les`."""
    le, les, de = word("le", "le", "DET"), word("les", "le", "DET"), word("de", "de", "ADP")

    def plain(*words):
        return [(one[0], [one]) for one in words]

    is_plural = rng.random() < 0.5
    yield from plain(les if is_plural else le, noun(rng.choice(nouns), is_plural, "Nom"))
    if rng.random() < 0.6:
        is_plural = rng.random() < 0.5
        yield ("des", [de, les]) if is_plural else ("du", [de, le])
        yield from plain(noun(rng.choice(nouns), is_plural, "Gen"))
    stem, kind = rng.choice(verbs), rng.randrange(4)
    verb = word(stem + "ando", stem + "ar", "VERB", "VerbForm=Ger")
    if kind == 0:
        yield stem + "ándolo", [verb, word("lo", "él", "PRON")]
    elif kind == 1:
        yield stem + "andon't", [verb, word("n't", "not", "PART", "Polarity=Neg")]
    else:
        number = f"{rng.randrange(10, 99)} {rng.randrange(100, 999)}"
        before = word("des", "un", "DET") if kind == 2 else word(number, number, "NUM")
        yield from plain(verb, before, noun(rng.choice(nouns), True, "Acc"))
    yield from plain(word(".", ".", "PUNCT"))


def treebank(seed="m", n_sentences=200, xpos=lambda word: "_"):
    rng = random.Random(seed)
    nouns, verbs = stems(seed, 300), stems(seed + "a", 150)
    lines = []
    for _ in range(n_sentences):
        tokens = list(tokens_of(rng, nouns, verbs))
        root = [one[2] for _, words in tokens for one in words].index("VERB") + 1
        numbers = itertools.count(1)
        for at, (text, words) in enumerate(tokens, 2):
            misc = "SpaceAfter=No" if at == len(tokens) else "_"
            rows = [(next(numbers), one) for one in words]
            if len(words) > 1:
                lines.append([f"{rows[0][0]}-{rows[-1][0]}", text, *"_______", misc])
            for n, one in rows:
                arc = (0, "root") if n == root else (root, "punct" if text == "." else "dep")
                own = misc if len(words) == 1 else "_"
                lines.append([n, *one[:3], xpos(one), one[3], *arc, "_", own])
        lines.append([])
    return "".join("\t".join(map(str, line)) + "\n" for line in lines)
