"""What the chunker knows of each bunsetsu, and of each arc that it could build."""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport NONE, reserve
from kyusu.bunsetsu._words cimport (
    CONTENT_WORD,
    FINAL,
    FORM,
    FUNCTION_WORD,
    LEMMA,
    LENGTH_BITS,
    N_WORD_ATOMS,
    POS,
    PUNCTUATION,
    SENSE,
    SHAPE,
    TAG,
    TOP,
    WORD,
    Use,
    Words,
)
from kyusu.classify._features cimport Features, clear
from kyusu.classify._templates cimport Templates
from kyusu.lattice._path cimport Chunk
from kyusu.text._hashing cimport mix

from kyusu.errors import OptionError

CHUNK_ATOMS = (
    "content", "pos", "top", "form", "final", "shape", "sense", "prior", "prior_tag",
    "function", "function_lemma", "function_tag", "function_pos", "inner", "inner_tag",
    "first", "first_pos", "ending", "link", "class", "last_form", "punct", "brackets",
    "size", "place", "children",
)
ARC_ATOMS = (
    "distance", "rank", "passed", "pauses", "nesting", "repeat", "twin", "alike", "parallel"
)
NODES = ("C", "C-1", "C-2", "C+1", "H", "H-1", "H+1", "H.head", "H.child", "H.second")

cdef enum:
    N_EMPTY = 2  # phrases on each side
    MAX_LOOKAHEAD = 16  # for a repeated link


@cython.final
cdef class Phrases:
    def __init__(self, templates):
        indexes = {}

        def locate(part):
            if part not in indexes:
                indexes[part] = self.add_read(part)
            return indexes[part]

        self.templates = Templates([], templates, (), locate)

    def add_read(self, str part):
        name, _, node = part.removesuffix("]").partition("[")
        if part in ARC_ATOMS:
            self.reads[self.n_reads] = Read(ARC, ARC_ATOMS.index(part))
        elif name in CHUNK_ATOMS and node in NODES and part.endswith("]"):
            self.reads[self.n_reads] = Read(NODES.index(node), CHUNK_ATOMS.index(name))
        else:
            raise OptionError(
                f"cannot read {part!r} in a template; write one of {', '.join(ARC_ATOMS)}, or "
                f"NAME[NODE] with one of {', '.join(CHUNK_ATOMS)} and one of {', '.join(NODES)}"
            )
        self.n_reads += 1
        return self.n_reads - 1

    def __dealloc__(self):
        free(self.chunks)
        free(self.padded)

    cdef int start_chunk(self, uint32_t first) except -1 nogil:
        reserve(&self.chunks, &self.chunk_capacity, self.n_chunks + 1, sizeof(Chunk))
        self.chunks[self.n_chunks] = Chunk(first, first, first, first, -1, 0)
        self.n_chunks += 1
        return 0

    cdef int describe(self, Words words, uint32_t n_words) except -1 nogil:
        """Finish the chunks that were started."""
        cdef size_t n_chunks = self.n_chunks, i
        reserve(&self.padded, &self.phrase_capacity, n_chunks + 2 * N_EMPTY, sizeof(Phrase))
        memset(self.padded, 0, (n_chunks + 2 * N_EMPTY) * sizeof(Phrase))
        self.phrases = self.padded + <int>N_EMPTY
        for i in range(n_chunks):
            self.chunks[i].end = self.chunks[i + 1].first if i + 1 < n_chunks else n_words
            find_main_words(self.chunks + i, words.uses)
            read_content(self.phrases[i].atoms, self.chunks + i, words.rows)
            read_function(self.phrases[i].atoms, self.chunks + i, words.rows)
            read_all_words(self.phrases + i, self.chunks + i, words)
            self.phrases[i].atoms[<int>PLACE] = 1 + (i == 0) + 2 * (i + 1 == n_chunks)
            self.phrases[i].first_child = self.phrases[i].next_sibling = -1
        return 0

    cdef void list_candidates(self, uint32_t child) noexcept nogil:
        """List the heads to which an arc would cross no other: the next chunk, its head, and so on.

        Of too many, the nearest and the last are kept, so that a long line takes linear time.
        """
        cdef int32_t head = child + 1
        self.n_candidates = 0
        while head >= 0 and self.n_candidates < MAX_CANDIDATES:
            self.candidates[self.n_candidates] = head
            self.n_candidates += 1
            head = self.chunks[head].head
        self.candidates[self.n_candidates - 1] = self.n_chunks - 1

    cdef void read_arc(self, uint32_t child, uint32_t rank, Features* features) noexcept nogil:
        """Make the features of the arc to one of the listed candidates."""
        cdef uint64_t window[MAX_READS]
        cdef uint64_t arc[<int>N_ARC_ATOMS]
        cdef const uint64_t* nodes[<int>ARC + 1]
        cdef size_t i
        self.find_nodes(child, self.candidates[rank], nodes)
        self.measure_arc(child, rank, arc)
        nodes[<int>ARC] = arc
        window[0] = 0  # A template's unused parts point here.
        for i in range(self.n_reads):
            window[i] = nodes[self.reads[i].node][self.reads[i].atom]
        clear(features)
        self.templates.apply(window, 0, self.templates.n_templates, features)

    cdef void find_nodes(self, int32_t child, int32_t head, const uint64_t** nodes) noexcept nogil:
        cdef Phrase* phrases = self.phrases
        cdef int32_t sibling = phrases[head].first_child
        nodes[<int>CHILD] = phrases[child].atoms
        nodes[<int>BEFORE_CHILD] = phrases[child - 1].atoms
        nodes[<int>TWO_BEFORE_CHILD] = phrases[child - 2].atoms
        nodes[<int>AFTER_CHILD] = phrases[child + 1].atoms
        nodes[<int>HEAD] = phrases[head].atoms
        nodes[<int>BEFORE_HEAD] = phrases[head - 1 if head - 1 > child else -1].atoms
        nodes[<int>AFTER_HEAD] = phrases[head + 1].atoms
        nodes[<int>HEAD_OF_HEAD] = phrases[self.chunks[head].head].atoms
        nodes[<int>FIRST_SIBLING] = phrases[sibling].atoms
        nodes[<int>SECOND_SIBLING] = phrases[
            phrases[sibling].next_sibling if sibling >= 0 else -1
        ].atoms

    cdef void measure_arc(self, uint32_t child, uint32_t rank, uint64_t* atoms) noexcept nogil:
        cdef uint32_t distance = self.candidates[rank] - child, n_passed = 0, i
        cdef const Phrase* near = self.phrases + child
        cdef const Phrase* far = near + distance
        cdef int32_t nesting = far.depth_before - near.depth_after
        for i in range(rank):
            n_passed += agree(self.phrases + self.candidates[i], far, CLASS)
        atoms[<int>DISTANCE] = min(distance, 3u) + (distance > 5) + (distance > 9)
        atoms[<int>RANK] = min(rank, 3u)
        atoms[<int>PASSED] = min(n_passed, 2u)
        atoms[<int>PAUSES] = min((far - 1).n_pauses - near.n_pauses, 2u)
        atoms[<int>NESTING] = (nesting > 0) + 2 * (nesting < 0) + 3 * (near.depth_after > 0)
        atoms[<int>REPEAT] = 0
        for i in range(1, min(distance, <uint32_t>MAX_LOOKAHEAD)):
            atoms[<int>REPEAT] |= agree(near, near + i, LINK)
        atoms[<int>TWIN] = far.atoms[<int>CHILDREN] & bit_of(near.atoms[<int>LINK]) != 0
        compare(near, far, atoms)

    cdef void attach(self, uint32_t child, uint32_t head, float score) noexcept nogil:
        self.chunks[child].head, self.chunks[child].score = head, score
        self.phrases[child].next_sibling = self.phrases[head].first_child
        self.phrases[head].first_child = child
        self.phrases[head].atoms[<int>CHILDREN] |= bit_of(self.phrases[child].atoms[<int>LINK])


cdef inline bint agree(const Phrase* a, const Phrase* b, ChunkAtom atom) noexcept nogil:
    return a.atoms[<int>atom] == b.atoms[<int>atom]


cdef void compare(const Phrase* near, const Phrase* far, uint64_t* atoms) noexcept nogil:
    """The two sides of a coordination tend to be alike. Each way in which they can has a bit."""
    cdef uint64_t shapes = near.atoms[<int>CONTENT_SHAPE] ^ far.atoms[<int>CONTENT_SHAPE]
    atoms[<int>ALIKE] = (
        agree(near, far, CONTENT_FINAL)
        + 2 * agree(near, far, CONTENT_POS)
        + 4 * (shapes >> LENGTH_BITS == 0)
        + 8 * agree(near, far, FIRST)
    )
    atoms[<int>PARALLEL] = (
        agree(near, far, CONTENT_SENSE)
        + 2 * (far - 1 != near and agree(near - 1, far - 1, LINK))
        + 4 * (near.atoms[<int>INNER] != 0 and agree(near, far, INNER))
        + 8 * agree(near, far, LINK)
    )


cdef inline uint64_t bit_of(uint64_t value) noexcept nogil:
    """A set of hashes is kept as one bit of 64 for each."""
    return <uint64_t>1 << (value >> 58)


cdef void find_main_words(Chunk* chunk, const Use* uses) noexcept nogil:
    """Without a content word, the first word that is no punctuation stands for one."""
    cdef uint32_t content = NONE, first_function = NONE, last_function = 0, i
    for i in range(chunk.first, chunk.end):
        if uses[i].kind.role == CONTENT_WORD:
            content = i
        elif uses[i].kind.role == FUNCTION_WORD:
            first_function, last_function = min(first_function, i), i
    if content == NONE:
        content = chunk.first if first_function == NONE else first_function
    chunk.content, chunk.function = content, max(content, last_function)


cdef void read_content(uint64_t* atoms, const Chunk* chunk, const uint64_t* rows) noexcept nogil:
    cdef const uint64_t* first = rows + <size_t>chunk.first * N_WORD_ATOMS
    cdef const uint64_t* word = rows + <size_t>chunk.content * N_WORD_ATOMS
    cdef const uint64_t* prior = word - <int>N_WORD_ATOMS
    atoms[<int>FIRST], atoms[<int>FIRST_POS] = first[<int>WORD], first[<int>POS]
    atoms[<int>CONTENT], atoms[<int>CONTENT_SENSE] = word[<int>LEMMA], word[<int>SENSE]
    atoms[<int>CONTENT_POS], atoms[<int>CONTENT_TOP] = word[<int>POS], word[<int>TOP]
    atoms[<int>CONTENT_FINAL], atoms[<int>CONTENT_SHAPE] = word[<int>FINAL], word[<int>SHAPE]
    atoms[<int>CONTENT_FORM] = word[<int>FORM]
    atoms[<int>SIZE] = min(chunk.content - chunk.first, 3u)
    if chunk.content > chunk.first:
        atoms[<int>PRIOR], atoms[<int>PRIOR_TAG] = prior[<int>LEMMA], prior[<int>TAG]


cdef void read_function(uint64_t* atoms, const Chunk* chunk, const uint64_t* rows) noexcept nogil:
    cdef const uint64_t* word = rows + <size_t>chunk.function * N_WORD_ATOMS
    cdef const uint64_t* inner = word - <int>N_WORD_ATOMS
    atoms[<int>FUNCTION], atoms[<int>FUNCTION_LEMMA] = word[<int>WORD], word[<int>LEMMA]
    atoms[<int>FUNCTION_TAG], atoms[<int>FUNCTION_POS] = word[<int>TAG], word[<int>POS]
    if chunk.function > chunk.content:
        atoms[<int>INNER_TAG] = inner[<int>TAG]
    if chunk.function > chunk.content + 1:
        atoms[<int>INNER] = inner[<int>WORD]
    if word[<int>FORM]:
        atoms[<int>LINK] = word[<int>FORM]
    elif chunk.function > chunk.content:
        atoms[<int>LINK] = mix(word[<int>WORD], word[<int>POS])
    else:
        atoms[<int>LINK] = word[<int>POS]


cdef void read_all_words(Phrase* phrase, const Chunk* chunk, Words words) noexcept nogil:
    cdef uint64_t* atoms = phrase.atoms
    cdef const uint64_t* row
    cdef int32_t depth = (phrase - 1).depth_after, nesting
    cdef uint32_t i
    for i in range(chunk.first, chunk.end):
        row, nesting = words.rows + <size_t>i * N_WORD_ATOMS, words.uses[i].nesting
        depth = max(depth + nesting, 0)
        if i == chunk.content:
            phrase.depth_before = depth
        if nesting:
            atoms[<int>BRACKETS] |= 1 if nesting > 0 else 2
        elif words.uses[i].kind.role == PUNCTUATION:
            atoms[<int>PUNCT] = row[<int>WORD] if i > chunk.function else 0
        elif i > chunk.content:
            atoms[<int>ENDING] = mix(atoms[<int>ENDING], row[<int>WORD])
        if i >= chunk.content and row[<int>FORM]:
            atoms[<int>LAST_FORM] = row[<int>FORM]
    atoms[<int>CLASS] = atoms[<int>CONTENT_TOP] + (atoms[<int>LAST_FORM] != 0)
    phrase.depth_after = depth
    phrase.n_pauses = (phrase - 1).n_pauses + (atoms[<int>PUNCT] != 0)
