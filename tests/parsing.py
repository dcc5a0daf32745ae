"""A made-up treebank, parsers trained on it, and plain definitions of trees."""

import itertools

from hypothesis import strategies as st

from kyusu.corpus.reading import read_corpus
from kyusu.training.recipe import load_recipe
from kyusu.training.trainer import train_sections
from treebank import conllu

_NOUNS = "dog", "cat", "bird", "child"
_FRAMES = (
    "the DET DT 2 det, {a} NOUN NN 3 nsubj, sleeps VERB VBZ 0 root, . PUNCT . 3 punct",
    "a DET DT 2 det, {a} NOUN NN 3 nsubj, sees VERB VBZ 0 root, the DET DT 5 det, "
    "{b} NOUN NN 3 obj, . PUNCT . 3 punct",
    "my PRON PRP$ 2 nmod:poss, {a} NOUN NN 3 nsubj, sees VERB VBZ 0 root, a DET DT 5 det, "
    "{b} NOUN NN 3 obj, of ADP IN 7 case, Rome PROPN NNP 5 nmod, . PUNCT . 3 punct",
)
# The arc from "owl" to "Rome" crosses the root.
NON_PROJECTIVE = (
    "the DET DT 2 det, owl NOUN NN 3 nsubj, came VERB VBD 0 root, from ADP IN 5 case, "
    "Rome PROPN NNP 2 nmod"
)


def treebank_text(*extra):
    pairs = itertools.permutations(_NOUNS, 2)
    sentences = [frame.format(a=a, b=b) for a, b in pairs for frame in _FRAMES]
    lines = []
    for number, sentence in enumerate([*sentences, *extra], 1):
        words = [word.split() for word in sentence.split(", ")]
        lines += [f"# sent_id = {number}", f"# text = {' '.join(word[0] for word in words)}"]
        for i, (form, upos, xpos, head, relation) in enumerate(words, 1):
            lines.append(f"{i} {form} {form} {upos} {xpos} _ {head} {relation} _ _")
        lines.append("")
    return conllu("\n".join(lines) + "\n")


def train(folder, text=None, **settings):
    """Return a model's sections. In a setting's name, __ stands for a dot."""
    path = folder / "train.conllu"
    path.write_text(text or treebank_text(), encoding="utf-8")
    settings = {f"parser.{key.replace('__', '.')}": value for key, value in settings.items()}
    recipe = load_recipe("generic", {"parser.enabled": True, **settings})
    return train_sections(read_corpus(path), recipe, None)


def ancestors(heads, word):
    found = []
    while word and len(found) <= len(heads):
        word = heads[word - 1]
        found.append(word)
    return found


def is_tree(heads):
    words = range(1, len(heads) + 1)
    return heads.count(0) == 1 and all(ancestors(heads, word)[-1] == 0 for word in words)


def is_projective(heads):
    return all(
        head in ancestors(heads, between)
        for word, head in enumerate(heads, 1)
        for between in range(min(word, head) + 1, max(word, head))
    )


@st.composite
def trees(draw):
    order = draw(st.permutations(range(1, draw(st.integers(1, 12)) + 1)))
    heads = [0] * len(order)
    for index, word in enumerate(order[1:], 1):
        heads[word - 1] = draw(st.sampled_from(order[:index]))
    return heads


@st.composite
def projective_trees(draw):
    heads = [0] * draw(st.integers(1, 80))
    stretches = [(1, len(heads), 0)]
    while stretches:
        first, last, head = stretches.pop()
        if first <= last:
            end = draw(st.integers(first, last)) if head else last
            word = draw(st.integers(first, end))
            heads[word - 1] = head
            stretches += [(first, word - 1, word), (word + 1, end, word), (end + 1, last, head)]
    return heads
