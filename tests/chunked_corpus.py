"""A toy language with bunsetsu, written as KNP and CaboCha write it."""

import random

NOUNS = ["猫", "犬", "鳥", "魚", "本", "花", "先生", "学生"]
VERBS = ["見", "追っ", "描い", "呼ん"]
ADJECTIVES = ["黒い", "小さい", "古い"]
# A word's top POS and the next level, in two tag sets.
JUMAN = {
    "noun": "名詞 普通名詞", "verb": "動詞 *", "adjective": "形容詞 *", "case": "助詞 格助詞",
    "past": "助動詞 *", "stop": "特殊 句点", "suffix": "接尾辞 名詞性名詞接尾辞",
}  # fmt: skip
IPA = {
    "noun": "名詞 一般", "verb": "動詞 自立", "adjective": "形容詞 自立", "case": "助詞 格助詞",
    "past": "助動詞 *", "stop": "記号 句点", "suffix": "名詞 接尾",
}  # fmt: skip


def sentences(n_sentences, seed=0):
    """Each is a list of (words, head). The subject skips any relative clause for the last verb."""
    chance = random.Random(seed)

    def noun(case):
        words = [(chance.choice(NOUNS), "noun") for _ in range(chance.choice([1, 1, 2]))]
        return [*words, *[("たち", "suffix")] * (chance.random() < 0.2), (case, "case")]

    def verb():
        return [(chance.choice(VERBS), "verb"), ("た", "past")]

    def modifier():
        adjective = [(chance.choice(ADJECTIVES), "adjective")]
        return chance.choice([[], [adjective], [noun("の")], [noun("を"), verb()]])

    for _ in range(n_sentences):
        before, between = modifier(), modifier()
        chunks = [*before, noun("は"), *between, noun("を"), [*verb(), ("。", "stop")]]
        heads = [*range(1, len(chunks)), -1]
        heads[len(before)] = len(chunks) - 1
        yield list(zip(chunks, heads, strict=True))


def knp(sentences):
    lines = []
    for number, sentence in enumerate(sentences):
        lines.append(f"# S-ID:{number}")
        for words, head in sentence:
            lines += f"* {head}D", f"+ {head}D"
            for word, kind in words:
                top, level = JUMAN[kind].split()
                lines.append(f"{word} {word} {word} {top} 1 {level} 1 * 0 * 0 NIL")
        lines.append("EOS")
    return "\n".join([*lines, ""])


def cabocha(sentences, tags=IPA):
    """A suffix counts as a content word here, as it does in CaboCha with IPA tags."""
    lines = []
    for sentence in sentences:
        for number, (words, head) in enumerate(sentence):
            content = sum(kind not in ("case", "past", "stop") for _, kind in words) - 1
            function = sum(kind != "stop" for _, kind in words) - 1
            lines.append(f"* {number} {head}D {content}/{function} 0.000000")
            for word, kind in words:
                lines.append(f"{word}\t{tags[kind].replace(' ', ',')},*,*,*,*,{word},*,*\tO")
        lines.append("EOS")
    return "\n".join([*lines, ""])
