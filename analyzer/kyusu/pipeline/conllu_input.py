"""`--input conllu`: tag a treebank's words, and put the results back among its other lines."""

from collections.abc import Iterable, Iterator

from kyusu.corpus.conllu import (
    DEPREL,
    DEPS,
    EMPTY,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    MISC,
    UPOS,
    XPOS,
    ConlluSentence,
    is_empty_node,
    parse_conllu,
)
from kyusu.errors import warn
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import quote_value
from kyusu.pipeline.spans import Span, word_spans
from kyusu.text.reading import Block


def read_sentences(blocks: Iterable[Block], name: str) -> Iterator[ConlluSentence]:
    lines = (line for block in blocks for line in enumerate(block.lines(), block.first_line))
    return parse_conllu(lines, name)


class ConlluInput:
    """With `keep_tags`, the given UPOS and XPOS bind the search, and they and FEATS stay."""

    def __init__(self, fields: Fields, keep_tags: bool, has_feats: bool = False) -> None:
        self._fields = fields
        self._keep_tags = keep_tags
        # A model without universal tags writes its own as XPOS.
        self._joins_levels = fields.upos is None and fields.xpos is None
        predicted = {
            LEMMA: fields.lemma is not None,
            FEATS: has_feats,
            UPOS: fields.upos is not None,
            XPOS: fields.xpos is not None or (self._joins_levels and bool(fields.pos)),
        }
        self._columns = [column for column, is_predicted in predicted.items() if is_predicted]

    def text_and_spans(self, sentence: ConlluSentence) -> tuple[str, list[Span]]:
        forms = (row[FORM] for row in sentence.words)
        text, spans = word_spans(zip(forms, sentence.spaces_after(), strict=True))
        if self._keep_tags:
            rows = zip(spans, sentence.words, strict=True)
            spans = [(start, end, self._pattern(row)) for (start, end, _), row in rows]
        return text, spans

    def _pattern(self, row: list[str]) -> str | None:
        fields = self._fields
        given: Iterable[tuple[int | None, str]] = (fields.upos, row[UPOS]), (fields.xpos, row[XPOS])
        if fields.xpos not in fields.pos:  # It is chosen after the search.
            given = [(fields.upos, row[UPOS])]
        if self._joins_levels:
            given = zip(fields.pos, row[XPOS].split("-", len(fields.pos) - 1), strict=False)
        wanted = {index: tag for index, tag in given if index is not None and tag != EMPTY}
        if not wanted:
            return None
        return ",".join(quote_value(wanted.get(index)) for index in range(max(wanted) + 1))

    def merge(self, sentence: ConlluSentence, rendered: bytes) -> bytes:
        """Return the sentence once for each path that the CoNLL-U writer has rendered."""
        paths = [block.split("\n") for block in rendered.decode().split("\n\n")[:-1]]
        merged = [self._merge_path(sentence, lines) for lines in paths]
        return "".join(merged or [str(sentence)]).encode()

    def _merge_path(self, sentence: ConlluSentence, lines: list[str]) -> str:
        rows = [line.split("\t") for line in lines if line[0] != "#"]
        found = [row for row in rows if row[ID].isdigit()]
        if len(found) != len(sentence.words):
            warn(
                "this sentence is left as it was: a word is all white space, or the dictionary "
                "joins words",
                sentence.path,
                sentence.line,
            )
            return str(sentence)
        has_tree = found[0][HEAD] != EMPTY
        words = map(self._merge_word, sentence.words, found)
        comments = [row[0] for row in sentence.rows if len(row) == 1]
        if lines[1].startswith("# cost"):
            rank = lines[0].rpartition("-")[2]
            comments = [f"{c}-{rank}" if c.startswith("# sent_id") else c for c in comments]
            comments.append(lines[1])
        # The enhanced graph and its empty nodes were built on the old tree.
        rows = [
            next(words) if row[0].isdigit() else row
            for row in sentence.rows
            if len(row) > 1 and not (has_tree and is_empty_node(row))
        ]
        return "\n".join([*comments, *map("\t".join, rows), "\n"])

    def _merge_word(self, given: list[str], found: list[str]) -> list[str]:
        row = given.copy()
        for column in self._columns:
            if not self._keep_tags or column == LEMMA or given[column] == EMPTY:
                row[column] = found[column]
        if found[HEAD] != EMPTY:
            row[HEAD], row[DEPREL], row[DEPS] = found[HEAD], found[DEPREL], EMPTY
        if found[MISC].startswith("Probability="):
            others = [
                item
                for item in given[MISC].split("|")
                if item != EMPTY and not item.startswith("Probability=")
            ]
            row[MISC] = "|".join([found[MISC].partition("|")[0], *others])
        return row
