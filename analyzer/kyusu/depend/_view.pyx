"""The features of a state: atoms of the nodes at the top of the stack and of the buffer."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.depend._stacks cimport NO_NODE, State, Subtree
from kyusu.depend._words cimport AGREEING, MAX_AGREEING, ROW_SIZE
from kyusu.text._hashing cimport mix

import re
import zlib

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
        self.n_spots, self.n_values, self.n_word_values = 2, 1, 1
        groups = [
            [str(text).split() for text in table["features"]],
            oriented(table["relation_features"], "S1", "S0"),
            oriented(table["relation_features"], "S0", "S1"),
        ]
        parts = {part for templates in groups for template in templates for part in template}
        for is_of_subtree, part in sorted([(atom_in(part) >= AGREEMENT, part) for part in parts]):
            self.add_value(part)
            self.n_word_values += not is_of_subtree
        self.fill(&self.transitions, groups[0], 0)
        self.fill(self.relations, groups[1], 1)
        self.fill(self.relations + 1, groups[2], 2)

    cdef int fill(self, Joints* joints, list templates, uint64_t group) except -1:
        if len(templates) > MAX_TEMPLATES:
            raise OptionError(f"more than {MAX_TEMPLATES} feature templates")
        joints.n_items = len(templates)
        for i, parts in enumerate(templates):
            text = " ".join(parts)
            if len(parts) > MAX_PARTS:
                raise OptionError(f"the template {text!r} has more than {MAX_PARTS} parts")
            joints.items[i].factor = mix(group, zlib.crc32(text.encode())) | 1
            for k, part in enumerate(parts):
                joints.items[i].parts[k] = self.value_numbers[part]
        return 0

    def add_value(self, str part):
        if self.n_values == MAX_VALUES:
            raise OptionError(f"the templates have more than {MAX_VALUES - 1} different parts")
        node, *names = part[part.index("[") + 1 : len(part) - 1].split(".")
        spot, atom = "SB".index(node[0]), atom_in(part)
        for step in [NEXT_NODE] * int(node[1]) + [LINK_NAMES.index(name) for name in names]:
            spot = self.spot_after(spot, step)
        self.value_numbers[part] = self.n_values
        self.values[self.n_values] = Value(spot, atom, zlib.crc32(part.encode()))
        self.n_values += 1
        self.used |= 1 << atom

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
        """Write a hash of each value."""
        cdef const Subtree* found[MAX_SPOTS]
        cdef const uint64_t* row_of[MAX_SPOTS]
        cdef size_t i
        cdef Value value
        found[0], found[1] = nodes + state.stack, nodes + state.buffer
        for i in range(2, self.n_spots):
            found[i] = nodes + follow(found[self.spots[i].origin], n_words, self.spots[i].step)
        for i in range(self.n_spots):
            row_of[i] = rows + <size_t>found[i].word * ROW_SIZE
        window[0] = 0
        for i in range(1, self.n_word_values):
            value = self.values[i]
            window[i] = scramble(row_of[value.spot][value.atom], value.salt)
        for i in range(self.n_word_values, self.n_values):
            value = self.values[i]
            window[i] = scramble(value_of(nodes, rows, found[value.spot], value.atom), value.salt)


def oriented(templates, str child, str head):
    """Return each template's parts, with C and H, for child and head, as places on the stack."""
    texts = [str(text).replace("[C", f"[{child}").replace("[H", f"[{head}") for text in templates]
    return [text.split() for text in texts]


def atom_in(str part):
    """Check a template's part, such as tag[S0.left], and return the number of its atom."""
    match = re.fullmatch(rf"(\w+)\[[SB][0-9](?:\.(?:{'|'.join(LINK_NAMES)}))*\]", part)
    if not match or match[1] not in SUBTREE_ATOM_NAMES:
        raise OptionError(
            f"cannot read {part!r}; write NAME[NODE], where NODE is S0 to S9 or B0 to B9, perhaps "
            f"followed by .{', .'.join(LINK_NAMES)}, and NAME is one of "
            f"{', '.join(SUBTREE_ATOM_NAMES)}"
        )
    return SUBTREE_ATOM_NAMES.index(match[1])


cdef inline uint64_t scramble(uint64_t value, uint32_t salt) noexcept nogil:
    value = (value ^ <uint64_t>salt << 16) * 0x9E3779B97F4A7C15ULL
    return value ^ value >> 29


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
        return agreement_of(
            rows[<size_t>node.word * ROW_SIZE + AGREEING], rows[<size_t>other * ROW_SIZE + AGREEING]
        )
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
