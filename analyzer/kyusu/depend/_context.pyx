"""The features of two target nodes: atoms of the nodes around them and of their children."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.classify._atoms cimport CHOSEN, N_ATOMS
from kyusu.classify._features cimport Features, add, clear, end_paired, put_in_group
from kyusu.classify._templates cimport Templates
from kyusu.depend._forest cimport NOWHERE, ON_LEFT, ON_RIGHT, Forest, Node
from kyusu.text._hashing cimport mix

import re

from kyusu.classify._atoms import ATOM_NAMES
from kyusu.errors import OptionError

cdef enum:
    MAX_CHILDREN = 4  # on each side, from the outside, that give child features
    MAX_COUNT = 5


# The atoms of a node follow those that describe its word.
cdef enum NodeAtom:
    RELATION = CHOSEN
    N_LEFT
    N_RIGHT
    LEFT_RELATIONS
    RIGHT_RELATIONS
    SIZE
    DISTANCE

NODE_ATOM_NAMES = (
    *ATOM_NAMES[:CHOSEN],
    "relation", "n_left", "n_right", "left_relations", "right_relations", "size", "distance",
)


cdef enum Step:
    LEFT_CHILD
    RIGHT_CHILD
    INNER_SIBLING
    MARKER
    FIRST_WORD
    LAST_WORD
    PREVIOUS_WORD
    NEXT_WORD
    PREVIOUS_ROOT
    NEXT_ROOT

STEP_NAMES = ("left", "right", "inner", "marker", "first", "last", "previous", "next")


@cython.final
cdef class Context:
    def __init__(self, table):
        self.place_numbers = {(): 0}
        self.reading_numbers = {}
        self.n_places = 1
        if not all(0 <= table.get(f"{side}_context", 0) <= 9 for side in ("left", "right")):
            raise OptionError("a context is from 0 to 9 nodes wide")
        window = [
            *(f"L-{n}" for n in range(table.get("left_context", 0), 0, -1)),
            "L",
            "R",
            *(f"R+{n + 1}" for n in range(table.get("right_context", 0))),
        ]
        for atom in table.get("child_features", ()):
            for node in window:
                self.locate(f"{atom}[{node}]")
        self.n_child_readings = self.n_readings
        paired = [f"{atom}[{node}]" for node in window for atom in table.get("node_features", ())]
        self.templates = Templates(
            paired + table["features"], table["plain_features"], (), self.locate
        )
        self.group = self.locate(table["group_by"]) if table["group_by"] else -1

    def locate(self, str text):
        """Return the number of the reading that a template's part, such as tag[L.left], names."""
        match = re.fullmatch(r"(\w+)\[(L|R|L-[1-9]|R\+[1-9])((?:\.\w+)*)\]", text)
        names = match[3].split(".")[1:] if match else []
        if not match or match[1] not in NODE_ATOM_NAMES or not set(names) <= set(STEP_NAMES):
            raise OptionError(
                f"cannot read {text!r}; write NAME[NODE], where NODE is L, R, L-1 to L-9 or R+1 to "
                f"R+9, perhaps followed by .{', .'.join(STEP_NAMES)}, and NAME is one of "
                f"{', '.join(NODE_ATOM_NAMES)}"
            )
        offset = int(match[2][1:] or 0) + match[2].startswith("R")
        steps = [NEXT_ROOT if offset > 0 else PREVIOUS_ROOT] * abs(offset)
        place = self.place_of((*steps, *map(STEP_NAMES.index, names)))
        atom = NODE_ATOM_NAMES.index(match[1])
        if (place, atom) not in self.reading_numbers:
            if self.n_readings == MAX_READINGS:
                raise OptionError(f"the templates have more than {MAX_READINGS} different parts")
            self.reading_numbers[place, atom] = self.n_readings
            self.readings[self.n_readings] = Reading(place, atom)
            self.n_readings += 1
            self.used |= 1 << atom if atom < RELATION else 0
        return self.reading_numbers[place, atom]

    def place_of(self, tuple steps):
        place = 0
        for step in steps:
            if (place, step) not in self.place_numbers:
                if self.n_places == MAX_PLACES:
                    raise OptionError(f"the templates name more than {MAX_PLACES} nodes")
                self.place_numbers[place, step] = self.n_places
                self.places[self.n_places] = Place(place, step)
                self.n_places += 1
            place = self.place_numbers[place, step]
        return place

    cdef void read(
        self, Forest forest, const uint64_t* rows, uint32_t left, Features* features
    ) noexcept nogil:
        """`rows` has N_ATOMS values for each node, and `left` is the left target node."""
        cdef uint32_t words[MAX_PLACES]
        cdef uint64_t values[MAX_READINGS]
        cdef const Node* nodes = forest.nodes
        cdef size_t i, side, _
        cdef uint32_t child
        cdef Place place
        words[0] = left
        for i in range(1, self.n_places):
            place = self.places[i]
            words[i] = follow(nodes, forest.n_words, words[place.origin], place.step)
        for i in range(self.n_readings):
            values[i] = value_of(nodes, rows, words[self.readings[i].place], self.readings[i].atom)
        clear(features)
        self.templates.apply(values, 0, self.templates.n_paired, features)
        for i in range(self.n_child_readings):
            for side in range(2):
                child = nodes[words[self.readings[i].place]].outer_child[side]
                for _ in range(MAX_CHILDREN):
                    if child == NOWHERE:
                        break
                    add(features, 2 * i + side, value_of(nodes, rows, child, self.readings[i].atom))
                    child = nodes[child].inner_sibling
        self.most_paired = max(self.most_paired, <size_t>features.n_items)
        end_paired(features)
        self.templates.apply(values, self.templates.n_paired, self.templates.n_templates, features)
        if self.group >= 0:
            put_in_group(features, values[self.group])


cdef inline uint32_t follow(
    const Node* nodes, uint32_t n_words, uint32_t word, int step
) noexcept nogil:
    if step == LEFT_CHILD or step == RIGHT_CHILD:
        return nodes[word].outer_child[step - LEFT_CHILD]
    if step == PREVIOUS_ROOT or step == NEXT_ROOT:
        return nodes[word].neighbour[step - PREVIOUS_ROOT]
    if step == FIRST_WORD or step == LAST_WORD:
        return nodes[word].edge[step - FIRST_WORD]
    if step == INNER_SIBLING:
        return nodes[word].inner_sibling
    if step == MARKER:
        return nodes[word].marker
    if word == NOWHERE:
        return NOWHERE
    return word - 1 if step == PREVIOUS_WORD else word + 1 if word < n_words else NOWHERE


cdef inline uint64_t value_of(
    const Node* nodes, const uint64_t* rows, uint32_t word, int atom
) noexcept nogil:
    cdef const Node* node = nodes + word
    if atom < RELATION:
        return rows[<size_t>word * N_ATOMS + atom]
    if atom == RELATION:
        return node.relation
    if atom == N_LEFT or atom == N_RIGHT:
        return min(node.n_children[atom - N_LEFT], <uint32_t>MAX_COUNT)
    if atom == LEFT_RELATIONS or atom == RIGHT_RELATIONS:
        # Templates would lose the top bits of a set.
        return mix(0, node.relations[atom - LEFT_RELATIONS])
    if atom == SIZE:
        return roughly(node.edge[<int>ON_RIGHT] - node.edge[<int>ON_LEFT])
    return roughly(node.neighbour[<int>ON_RIGHT] - word) if node.neighbour[<int>ON_RIGHT] else 0


cdef inline uint32_t roughly(uint32_t count) noexcept nogil:
    """Keep a small count, and tell the others apart only by their doublings."""
    if count < MAX_COUNT:
        return count
    return MAX_COUNT + (count >= 2 * MAX_COUNT) + (count >= 4 * MAX_COUNT)
