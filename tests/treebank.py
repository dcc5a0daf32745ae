"""A tiny treebank and a model with universal tags, for the tests of CoNLL-U and of scoring."""

from pathlib import Path

from kyusu.lexicon.build import build_sections
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.sources import find_source, read_source
from kyusu.model.file import write_model

SHARED = Path(__file__).resolve().parents[2] / "shared"


def conllu(text):
    """Turn the spaces of word rows into tabs, and each ~ into a space."""
    lines = text.split("\n")
    return "\n".join(x if x[:1] == "#" else x.replace(" ", "\t").replace("~", " ") for x in lines)


TREEBANK = conllu("""\
# sent_id = a
# text = Dogs don't bark.
1 Dogs dog NOUN NNS Number=Plur 4 nsubj 4:nsubj _
2-3 don't _ _ _ _ _ _ _ _
2 do do AUX VBP _ 4 aux 4:aux _
3 n't not PART RB _ 4 advmod 4:advmod _
4 bark bark VERB VB _ 0 root 0:root SpaceAfter=No
4.1 bark bark VERB VB _ _ _ 4:conj _
5 . . PUNCT . _ 4 punct 4:punct _

# sent_id = b
# text = New York bark
1 New~York New~York PROPN NNP _ 2 nmod:poss 2:nmod:poss _
2 bark bark NOUN NN _ 0 root 0:root Note=x

""")

_WORDS = """\
Dogs,0,0,0,NOUN,NNS,dog
do,0,0,0,AUX,VBP,do
n't,0,0,0,PART,RB,not
bark,0,0,0,VERB,VB,bark
bark,0,0,9,NOUN,NN,barque
.,0,0,0,PUNCT,.,.
odd,0,0,0,X,"A  B"," two \u3000words "
"""


def make_model(folder):
    """Write a model that always takes `bark` for a verb, and unknown words for X."""
    files = {
        "words.csv": _WORDS,
        "matrix.def": "1 1\n0 0 0\n",
        "char.def": "DEFAULT 0 1 0\nSPACE 0 1 0\n0x0020 SPACE\n0x00D0 SPACE\n",
        "unk.def": "DEFAULT,0,0,99,X,FW,*\nSPACE,0,0,99,X,FW,*\n",
        "dicrc": "cost-factor = 800\nbos-feature = BOS/EOS\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    dictionary = read_source(find_source(folder), None)
    dictionary.settings.fields = Fields(pos=[0, 1], lemma=2, upos=0, xpos=1)
    write_model(folder / "model.kyusu", build_sections(dictionary))
    return folder / "model.kyusu"
