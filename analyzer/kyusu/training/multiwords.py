"""Train the stage that makes multiword tokens, and put the corpus's own before later stages."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from kyusu.classify._choices import Lesson
from kyusu.classify._edits import MAX_LETTERS, lowered
from kyusu.classify.choices import commonest, pack_lists, train_judge
from kyusu.classify.edits import NO_CHANGE, Edit, find_edit, pack_edits
from kyusu.corpus.pieces import Piece, pieces_of
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.multiword._multiwords import N_JOIN_LABELS, Multiwords, keys_of
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode, Worker
from kyusu.progress import track
from kyusu.training.material import Material, learning_of, text_and_spans

# An edit that this many different pieces have is tried on others that end alike.
_PRODUCTIVE = 3


class MultiwordTeacher:
    """Knows the pieces of a corpus's sentences, and the edits that make their words."""

    def __init__(self, material: Material) -> None:
        self._material = material
        upos = material.corpus.fields.upos
        self._edits = {NO_CHANGE: 0}
        self._answers: list[list[int]] = []
        # By sentence: the keys, the edit and the text of each piece that needs an edit.
        self._edited: list[list[tuple[int, int, int, str]]] = []
        for sentence in material.corpus.sentences:
            self._add(pieces_of(sentence, upos))

    def _add(self, pieces: list[Piece]) -> None:
        answers, edited, joins_last = [], [], False
        for piece in pieces:
            edit = self._edits.setdefault(self._edit_of(piece), len(self._edits))
            answers += [int(piece.joins_next), N_JOIN_LABELS + edit]
            if edit:
                text = self._material.spell(piece.text)
                edited.append((*keys_of(text, joins_last, piece.joins_next), edit, lowered(text)))
            joins_last = piece.joins_next
        self._answers.append(answers)
        self._edited.append(edited)

    def _edit_of(self, piece: Piece) -> Edit:
        if not piece.is_respelled:
            return NO_CHANGE
        spell = self._material.spell
        text, words = spell(piece.text), "\t".join(spell(word.surface) for word in piece.words)
        fits = text and max(len(text), len(words)) <= MAX_LETTERS
        return find_edit(text, words) if fits else NO_CHANGE

    def _sections(self, sentences: Iterable[int]) -> Sections:
        """Return all but the classifier, with the lists of some sentences."""
        edited = [piece for index in sentences for piece in self._edited[index]]
        n_pieces = Counter(edit for edit, _ in {piece[2:] for piece in edited})
        counts: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for own_key, ending_key, edit, _ in edited:
            counts[own_key][edit] += 1
            if n_pieces[edit] >= _PRODUCTIVE:
                counts[ending_key][edit] += 1
        features = self._material.recipe["multiwords"]["features"]
        return (
            {"multiwords": json_section({"features": features})}
            | pack_lists("multiwords.lists", {key: commonest(n) for key, n in counts.items()})
            | pack_edits("multiwords.edits", list(self._edits))
        )

    def join(self, worker: Worker, lesson: Lesson, sentences: Iterable[int] = ()) -> None:
        """Give a worker the stage, which makes the words that `lesson` is told by `expect`."""
        file = ModelFile.from_sections(self._sections(sentences))
        worker.add_stage(Multiwords(worker.line, file, lesson))

    def answers(self, index: int) -> list[int]:
        return self._answers[index]

    def train(self) -> Sections:
        material, lesson = self._material, Lesson()
        everything = range(len(self._answers))
        for fold in track(material.folds(), "multiword tokens"):
            worker = fold.engine.new_worker()
            self.join(worker, lesson, sorted(set(everything) - set(fold.sentences)) or everything)
            for index in fold.sentences:
                lesson.expect(self._answers[index])
                text, spans = text_and_spans(material.pieces.sentences[index])
                worker.render_spans(text, spans, 0, Writer(), Mode())
        labels = [[label] for label in range(N_JOIN_LABELS + len(self._edits))]
        learning = learning_of(material.recipe["multiwords"])
        return self._sections(everything) | train_judge("multiwords", lesson, labels, learning, 1)
