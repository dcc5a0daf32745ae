"""Find the user words that a text spells and the best path lacks, and by how much they lost."""

from collections.abc import Callable
from typing import NamedTuple

from kyusu.explain.findings import Findings, Route, key, keys
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.words import join_row, split_row
from kyusu.output._token import Token
from kyusu.pipeline._worker import Mode, Worker
from kyusu.pipeline.engine import Engine
from kyusu.pipeline.spans import Span

_MAX_TRIED = 50
_N_PATHS = 64
_LONGEST_SOUGHT = 40


class Losers(NamedTuple):
    routes: list[tuple[Token, Route]]  # the cheapest path through each, the closest first
    absent: list[str]  # those that are no candidates anywhere in the text


def find_losers(
    engine: Engine, findings: Findings, spans: list[Span] | None, given_tokens: bool
) -> Losers:
    user = engine.tables.user
    if user is None:
        return Losers([], [])
    spell = engine.settings.speller(engine.options.normalize).lookup_form
    own = [token for token in findings.words if _is_in(user, spell(token.surface), token)]
    # That a user word gives way to a longer one, as a verb's stem does, needs no explaining.
    won = [token for token in own if token.best]
    lost = [t for t in own if not any(w.start <= t.start and t.end <= w.end for w in won)]
    lost.sort(key=lambda token: -(token.probability or 0))
    if given_tokens:
        spans = [(token.start, token.end, None) for token in findings.routes[0].tokens]
    worker = engine.new_worker()
    routes: dict[tuple[int, int], tuple[Token, Route]] = {}
    for token in lost[:_MAX_TRIED]:
        if (token.start, token.end) not in routes and (
            route := _route_through(worker, findings.text, spans or [], token)
        ):
            routes[token.start, token.end] = token, route
    # Where the words are given, it is plain why another is no candidate.
    spelled = [] if spans else _spelled(user, spell, findings.text)
    seen = {token.surface for token in own}
    return Losers(
        sorted(routes.values(), key=lambda pair: pair[1].cost),
        [surface for surface in spelled if surface not in seen],
    )


def _is_in(user: Lexicon, surface: str, token: Token) -> bool:
    return list(token.features) in map(split_row, user.lookup([surface]).features)


def _route_through(worker: Worker, text: str, spans: list[Span], word: Token) -> Route | None:
    apart = [span for span in spans if span[1] <= word.start or word.end <= span[0]]
    given = sorted([*apart, (word.start, word.end, join_row(word.features))], key=lambda s: s[:2])
    # A star in the features lets other entries of that span pass too.
    paths = worker.paths(text, given, Mode(n_best=_N_PATHS))
    return next((Route(*path) for path in paths if key(word) in keys(path[0])), None)


def _spelled(user: Lexicon, spell: Callable[[str], str], text: str) -> list[str]:
    pieces = (
        text[start:end]
        for start in range(len(text))
        for end in range(start + 1, min(start + _LONGEST_SOUGHT, len(text)) + 1)
    )
    return [piece for piece in dict.fromkeys(pieces) if spell(piece) in user]
