"""Cut a path into bunsetsu, and give each a head to its right.

Heads are chosen from the end of the sentence backwards. All that lies to a chunk's right is then
a finished tree, so few heads are possible, and an SVM ranks them.
"""

from libc.stdint cimport INT32_MIN, int32_t, uint32_t, uint64_t

from kyusu.bunsetsu._phrases cimport MAX_CANDIDATES, Phrases
from kyusu.bunsetsu._words cimport N_WORD_ATOMS, Words
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._features cimport Features, clear
from kyusu.classify._templates cimport Templates
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Chunk, Path, Token
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Text

from kyusu.bunsetsu._words import WORD_ATOMS

cdef Text ROOT = Text(b"root", 4)
cdef Text BETWEEN_CHUNKS = Text(b"dep", 3)


cdef class Chunker(Stage):
    """Whatever the weights, the chunks form one tree, and so do the words."""

    def __init__(self, Line line, file=None):
        """`file` holds the chunker's sections; by default it is the model's."""
        super().__init__(line)
        file = line.tables.file if file is None else file
        options = file.json("bunsetsu")
        self.suits_nbest = True
        self.words = Words(line, options)
        self.phrases = Phrases(options["heads"])
        self.start_templates = start_templates(options["starts"])
        if file is line.tables.file or "heads.shape" in file:
            self.starts = Classifier(file, "starts")
            self.heads = Classifier(file, "heads")
            self.threshold = -options["bonus"] / self.starts.scale

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t n_left
        self.phrases.n_chunks = 0
        self.phrases.start_chunk(0)
        if path.n_tokens == 0:
            path.chunks = self.phrases.chunks  # Writers tell "none found" from "none looked for".
            return 0
        self.words.read(path)
        self.find_chunks(path)
        self.phrases.describe(self.words, path.n_tokens)
        for n_left in range(self.phrases.n_chunks - 1, 0, -1):
            self.phrases.list_candidates(n_left - 1)
            self.find_head(n_left - 1)
        path.chunks, path.n_chunks = self.phrases.chunks, self.phrases.n_chunks
        self.link_words(path)
        return 0

    cdef int find_chunks(self, Path path) except -1 nogil:
        """Start each chunk after the first. Words go in batches, so their cache misses overlap."""
        cdef uint32_t batch[MAX_CANDIDATES]
        cdef size_t n_waiting = 0, word, i
        for word in range(1, path.n_tokens):
            if not self.words.uses[word].kind.is_bound:
                self.read_start(word, self.features + n_waiting)
                self.starts.expect(self.features + n_waiting)
                batch[n_waiting] = word
                n_waiting += 1
            if n_waiting == MAX_CANDIDATES or word + 1 == path.n_tokens:
                for i in range(n_waiting):
                    if self.starts.score_alone(self.features + i) > self.threshold:
                        self.phrases.start_chunk(batch[i])
                n_waiting = 0
        return 0

    cdef void read_start(self, size_t word, Features* features) noexcept nogil:
        cdef const uint64_t* window = self.words.padded_rows + word * N_WORD_ATOMS
        clear(features)
        self.start_templates.apply(window, 0, self.start_templates.n_templates, features)

    cdef int find_head(self, uint32_t child) except -1 nogil:
        cdef uint32_t n_candidates = self.phrases.n_candidates, best = 0, rank
        cdef int32_t scores[MAX_CANDIDATES]
        cdef double lead = 0
        if n_candidates > 1:
            for rank in range(n_candidates):
                self.phrases.read_arc(child, rank, self.features + rank)
                self.heads.expect(self.features + rank)
            for rank in range(n_candidates):
                scores[rank] = self.heads.score_alone(self.features + rank)
            best = best_of(scores, n_candidates, &lead)
        self.phrases.attach(child, self.phrases.candidates[best], lead * self.heads.scale)
        return 0

    cdef void link_words(self, Path path) noexcept nogil:
        """A content word depends on that of its chunk's head, and the other words depend on it."""
        cdef const Chunk* chunk
        cdef Token* content
        cdef size_t i, word
        for i in range(path.n_chunks):
            chunk = path.chunks + i
            for word in range(chunk.first, chunk.end):
                path.tokens[word].head = chunk.content + 1
                path.tokens[word].relation = &self.words.uses[word].kind.relation
            content = path.tokens + chunk.content
            content.head = 0 if chunk.head < 0 else path.chunks[chunk.head].content + 1
            content.relation = &ROOT if chunk.head < 0 else &BETWEEN_CHUNKS


def start_templates(templates):
    return Templates([], templates, WORD_ATOMS)


def chunk_rows(Path path not None):
    """Return the members of each of a path's chunks, in the order of the struct."""
    return [
        (chunk.first, chunk.end, chunk.content, chunk.function, chunk.head, chunk.score)
        for chunk in path.chunks[:path.n_chunks]
    ]


cdef uint32_t best_of(const int32_t* scores, uint32_t n_scores, double* lead) noexcept nogil:
    """Return the first of the highest scores, and set how far it is ahead of the next."""
    cdef uint32_t best = 0, i
    cdef int32_t second = INT32_MIN
    for i in range(1, n_scores):
        second = max(second, min(scores[i], scores[best]))
        best = i if scores[i] > scores[best] else best
    lead[0] = <double>scores[best] - second
    return best
