"""The features of a state: atoms of the nodes at the top of the stack and of the buffer."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.classify._templates cimport Templates
from kyusu.depend._stacks cimport NO_NODE, State, Subtree
from kyusu.depend._words cimport AGREEING, MAX_AGREEING, ROW_SIZE
from kyusu.text._hashing cimport mix

import re

from kyusu.depend._words import WORD_ATOM_NAMES
from kyusu.errors import OptionError


# The atoms of a node follow those that describe its word.
cdef enum SubtreeAtom:
    AGREEMENT = AGREEING
    RELATION
    N_LEFT
    N_RIGHT
    LEFT_RELATIONS
    RIGHT_RELATIONS
    SIZE
    DISTANCE

SUBTREE_ATOM_NAMES = (
    *WORD_ATOM_NAMES, "agreement", "relation", "n_left", "n_right", "left_relations",
    "right_relations", "size", "distance",
)


cdef enum Link:
    LEFT_CHILD
    RIGHT_CHILD
    NEXT_NODE
    MARKER
    FIRST_WORD
    LAST_WORD
    PREVIOUS_WORD
    NEXT_WORD

LINK_NAMES = ("left", "right", "inner", "marker", "first", "last", "previous", "next")


@cython.final
cdef class View:
    def __init__(self, table):
        self.spot_numbers, self.value_numbers = {}, {}
        self.n_spots = 2
        self.transitions = Templates([], table["features"], (), self.locate)
        self.left_relations = self.oriented(table["relation_features"], "S1", "S0")
        self.right_relations = self.oriented(table["relation_features"], "S0", "S1")

    def oriented(self, templates, str child, str head):
        """Spell C and H, for child and head, as places on the stack."""
        texts = [str(text).replace("[C", f"[{child}").replace("[H", f"[{head}") for text in templates]
        return Templates([], texts, (), self.locate)

    def locate(self, str text):
        """Return the number of the value that a template's part, such as tag[S0.left], names."""
        match = re.fullmatch(r"(\w+)\[([SB])(\d)((?:\.\w+)*)\]", text)
        names = match[4].split(".")[1:] if match else []
        if not match or match[1] not in SUBTREE_ATOM_NAMES or not set(names) <= set(LINK_NAMES):
            raise OptionError(
                f"cannot read {text!r}; write NAME[NODE], where NODE is S0 to S9 or B0 to B9, "
                f"perhaps followed by .{', .'.join(LINK_NAMES)}, and NAME is one of "
                f"{', '.join(SUBTREE_ATOM_NAMES)}"
            )
        spot = "SB".index(match[2])
        for step in [NEXT_NODE] * int(match[3]) + [LINK_NAMES.index(name) for name in names]:
            spot = self.spot_after(spot, step)
        atom = SUBTREE_ATOM_NAMES.index(match[1])
        if (spot, atom) not in self.value_numbers:
            if self.n_values == MAX_VALUES:
                raise OptionError(f"the templates have more than {MAX_VALUES} different parts")
            self.value_numbers[spot, atom] = self.n_values
            self.values[self.n_values] = Value(spot, atom)
            self.n_values += 1
            self.used |= 1 << atom
        return self.value_numbers[spot, atom]

    def spot_after(self, origin, step):
        if (origin, step) not in self.spot_numbers:
            if self.n_spots == MAX_SPOTS:
                raise OptionError(f"the templates name more than {MAX_SPOTS} nodes")
            self.spot_numbers[origin, step] = self.n_spots
            self.spots[self.n_spots] = Spot(origin, step)
            self.n_spots += 1
        return self.spot_numbers[origin, step]

    cdef void read(
        self,
        const Subtree* nodes,
        const uint64_t* rows,
        uint32_t n_words,
        const State* state,
        uint64_t* window,
    ) noexcept nogil:
        cdef const Subtree* found[MAX_SPOTS]
        cdef size_t i
        found[0], found[1] = nodes + state.stack, nodes + state.buffer
        for i in range(2, self.n_spots):
            found[i] = nodes + follow(found[self.spots[i].origin], n_words, self.spots[i].step)
        for i in range(self.n_values):
            window[i] = value_of(nodes, rows, found[self.values[i].spot], self.values[i].atom)


cdef inline uint32_t follow(const Subtree* node, uint32_t n_words, int step) noexcept nogil:
    if step == NEXT_NODE:
        return node.link
    if step == LEFT_CHILD or step == RIGHT_CHILD:
        return node.outer_child[step - LEFT_CHILD]
    if step == FIRST_WORD or step == LAST_WORD:
        return node.edge[step - FIRST_WORD]
    if step == MARKER:
        return node.marker
    if node.word == NO_NODE:
        return NO_NODE
    return node.word - 1 if step == PREVIOUS_WORD else (node.word + 1) * (node.word < n_words)


cdef inline uint64_t value_of(
    const Subtree* nodes, const uint64_t* rows, const Subtree* node, int atom
) noexcept nogil:
    cdef const uint64_t* row = rows + <size_t>node.word * ROW_SIZE
    if atom < AGREEMENT:
        return row[atom]
    if atom == RELATION:
        return node.relation
    if atom == N_LEFT or atom == N_RIGHT:
        return node.n_children[atom - N_LEFT]
    if atom == LEFT_RELATIONS or atom == RIGHT_RELATIONS:
        # Templates would lose the top bits of a set.
        return mix(0, node.relations[atom - LEFT_RELATIONS])
    if atom == SIZE:
        return bucket_of(node.edge[1] - node.edge[0])
    cdef uint32_t other = nodes[node.link].word
    if atom == AGREEMENT:
        return agreement_of(row[<int>AGREEING], rows[<size_t>other * ROW_SIZE + AGREEING])
    if other == NO_NODE:
        return 0
    return 2 * bucket_of(max(other, node.word) - min(other, node.word)) + (other > node.word)


cdef inline uint64_t agreement_of(uint64_t ours, uint64_t theirs) noexcept nogil:
    """Tell of each feature whether either word lacks it, they agree, or they differ."""
    cdef uint64_t verdicts = 0
    cdef int shift = 0
    while shift < 8 * MAX_AGREEING and ours >> shift and theirs >> shift:
        if ours >> shift & 0xFF and theirs >> shift & 0xFF:
            verdicts |= <uint64_t>(1 + ((ours ^ theirs) >> shift & 0xFF != 0)) << shift // 4
        shift += 8
    return verdicts


cdef inline uint32_t bucket_of(uint32_t count) noexcept nogil:
    """Keep a count below 5, and tell the others apart only by their doublings."""
    return min(count, 5u) + (count >= 10) + (count >= 20)
