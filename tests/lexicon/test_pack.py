from array import array

from hypothesis import given
from hypothesis import strategies as st

from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon._pack import pack_lexicon
from kyusu.lexicon.words import Words
from kyusu.model.file import ModelFile


@given(st.lists(st.text("\0a猫\U0010ffff", min_size=1, max_size=5), max_size=60))
def test_every_entry_is_found_in_its_order(surfaces):
    words, ids = Words(), array("H", [0])
    for i, surface in enumerate(surfaces):
        words.add(surface, f"{surface},{i}", 0, 0, i)
    lexicon = Lexicon(ModelFile.from_sections(pack_lexicon("words", words, ids, ids)), "words")
    assert lexicon.surfaces() == sorted(set(surfaces))
    found = lexicon.lookup(lexicon.surfaces())
    assert found.costs == sorted(range(len(surfaces)), key=surfaces.__getitem__)
    assert found.features == [words.features[i] for i in found.costs]
