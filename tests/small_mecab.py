"""The sources of a MeCab dictionary of a few words, laid out as IPADIC is."""

WORDS = """\
星空,1,1,3000,名詞,一般,*,*,*,*,星空,ホシゾラ,ホシゾラ
珈琲,1,1,3000,名詞,一般,*,*,*,*,珈琲,コーヒー,コーヒー
星,1,1,3500,名詞,一般,*,*,*,*,星,ホシ,ホシ
空,1,1,3500,名詞,一般,*,*,*,*,空,ソラ,ソラ
空,1,1,3500,名詞,一般,*,*,*,*,空,カラ,カラ
国連,2,2,4000,名詞,固有名詞,組織,*,*,*,国連,コクレン,コクレン
へ,3,3,1000,助詞,格助詞,*,*,*,*,へ,ヘ,エ
行か,4,4,3000,動詞,自立,*,*,五段,未然形,行く,イカ,イカ
書か,4,4,3000,動詞,自立,*,*,五段,未然形,書く,カカ,カカ
行く,4,5,3000,動詞,自立,*,*,五段,基本形,行く,イク,イク
"""
FILES = {
    "words.csv": WORDS,
    # Six right ids and five left ids.
    "matrix.def": "6 5\n1 1 200\n1 3 -500\n2 3 -500\n3 4 -300\n4 0 900\n5 0 -100\n",
    "char.def": "DEFAULT 0 1 0\nSPACE 0 1 0\nALPHA 1 1 0\n0x0020 SPACE\n0x0041..0x007A ALPHA\n",
    "unk.def": "".join(
        f"{name},1,1,9000,名詞,一般,*,*,*,*,*\n" for name in ("DEFAULT", "SPACE", "ALPHA")
    ),
    "pos-id.def": "名詞,固有名詞 7\n(名詞|動詞),* 8\n",
    "dicrc": "cost-factor = 800\nbos-feature = BOS/EOS,*,*,*,*,*,*,*,*\n",
}


def write_sources(folder, changes=None, encoding="utf-8"):
    """`changes` gives other contents by file name."""
    folder.mkdir(exist_ok=True)
    for name, content in (FILES | (changes or {})).items():
        (folder / name).write_bytes(
            content.encode(encoding) if isinstance(content, str) else content
        )
    return folder
