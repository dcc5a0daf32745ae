"""Gather what there is to explain about one text."""

from dataclasses import dataclass, field

from kyusu.output._token import Token
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.chunks import Chunk, find_chunks
from kyusu.pipeline.engine import Engine
from kyusu.pipeline.spans import Span

Key = tuple[int, int, tuple[str, ...]]


@dataclass
class Route:
    tokens: list[Token]
    cost: int

    @property
    def final_connection(self) -> int:
        return self.cost - (self.tokens[-1].total_cost if self.tokens else 0)


@dataclass
class Findings:
    text: str
    routes: list[Route]  # the cheapest first; no two read alike
    answer: list[Token]  # after every stage
    words: list[Token]  # the whole lattice, with probabilities that rank its words
    ties: str
    chunks: list[Chunk] = field(default_factory=list)  # of the answer

    @property
    def is_revised(self) -> bool:
        return keys(self.answer) != keys(self.routes[0].tokens)


def key(token: Token) -> Key:
    return token.start, token.end, token.features


def keys(tokens: list[Token]) -> list[Key]:
    return [key(token) for token in tokens]


def tag_of(token: Token) -> str:
    tag = "-".join([*token.pos, *filter(None, [token.conjugation_form])])
    return f"{tag} (unknown)".lstrip() if token.unknown else tag


def examine(
    engine: Engine, text: str, spans: list[Span] | None, given_tokens: bool, n_routes: int
) -> Findings:
    worker = engine.new_worker()
    routes: dict[tuple[Key, ...], Route] = {}
    # Duplicate entries give paths that read alike, so ask for more than are needed.
    for tokens, cost in worker.paths(
        text, spans, Mode(n_best=8 * n_routes, given_tokens=given_tokens)
    ):
        routes.setdefault(tuple(keys(tokens)), Route(tokens, cost))
    best = next(iter(routes.values()))
    # At this weight a path that is dearer by a quarter of a typical word is e times less likely.
    typical = sum(abs(token.cost) for token in best.tokens) / max(len(best.tokens), 1)
    mode = Mode(
        all_words=True, marginals=True, theta=4 / max(typical, 1), given_tokens=given_tokens
    )
    return Findings(
        text,
        list(routes.values())[:n_routes],
        worker.paths(text, spans, Mode(given_tokens=given_tokens))[0][0],
        worker.paths(text, spans, mode)[0][0],
        engine.settings.ties,
        find_chunks(worker, text, spans, given_tokens),
    )
