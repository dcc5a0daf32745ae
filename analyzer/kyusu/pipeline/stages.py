"""The stages that a model's sections call for. Each module is imported only if it is needed."""

from collections.abc import Iterator
from typing import Any

from kyusu.lattice._path import Stage
from kyusu.lattice._tables import Tables

CLASSIFIERS = ("characters", "reviser", "tagger", "parser", "screen", "relations")


def make_stages(tables: Tables, graph: Any, revise: bool, parse: bool) -> Iterator[Stage]:
    """Yield the stages in the order in which they run."""
    file, extras = tables.file, tables.settings.extras
    if extras.get("segmenter") == "maximum-matching":
        from kyusu.markov._matching import MaximumMatching

        yield MaximumMatching(graph)
    elif "characters" in file:
        from kyusu.markov._characters import CharacterCosts, CharacterTagging

        is_baseline = extras.get("segmenter") == "character-tagging"
        yield CharacterTagging(graph) if is_baseline else CharacterCosts(graph)
    if revise and "reviser" in file:
        from kyusu.revise._reviser import Reviser

        yield Reviser(graph)
    if tables.poc is not None:
        from kyusu.markov._guessing import Guessing

        yield Guessing(graph)
    if "tagger" in file:
        from kyusu.tagger._tagger import Tagger

        yield Tagger(graph)
    if extras.keys() & {"compound_pos", "compound_parts", "space_pos"}:
        from kyusu.lattice._regroup import Regroup

        yield Regroup(graph)
    if tables.user is not None and tables.user.has("first_parts"):
        from kyusu.lattice._parts import Parts

        yield Parts(graph)
    if parse and "parser" in file:
        from kyusu.depend._parser import Parser

        yield Parser(graph)
