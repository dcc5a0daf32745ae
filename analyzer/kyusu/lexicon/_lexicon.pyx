"""A compiled word list, read in place from the sections of a model file."""

cimport cython
from cpython.memoryview cimport PyMemoryView_GET_BUFFER
from libc.stdint cimport uint32_t, uint64_t

from kyusu._native cimport NONE

from array import array

from kyusu.lexicon.words import Words


cdef const void* address_of(object view) except NULL:
    """Return where a memoryview starts. The caller keeps its owner alive."""
    cdef const void* address = PyMemoryView_GET_BUFFER(<memoryview?>view).buf
    return address if address != NULL else <const char*>b""


cdef Pool load_pool(object file, str name, size_t n_strings) except *:
    offsets = file.array(f"{name}.offsets", "I", n_strings + 1)
    text = file.array(name, "B", offsets[n_strings])
    return Pool(<const uint32_t*>address_of(offsets), <const char*>address_of(text))


cdef bint is_sound_pool(Pool pool, size_t n_strings) noexcept nogil:
    cdef size_t i
    for i in range(n_strings if pool.offsets != NULL else 0):
        if pool.offsets[i] > pool.offsets[i + 1]:
            return False
    return True


@cython.final
cdef class Lexicon:
    """The word list whose sections' names start with `name`."""

    def __init__(self, file, str name):
        self.file = file
        self.name = name
        codes = file.array(f"{name}.codes", "I")
        cells = file.section(f"{name}.cells")
        entries = file.section(f"{name}.entries")
        cdef size_t n_words = len(entries) // sizeof(Entry)
        self.n_cells = len(cells) // sizeof(Cell)
        if not codes or not self.n_cells:
            raise file.damaged(f"{name!r} has no trie")
        self.table.codes = <const uint32_t*>address_of(codes)
        self.table.last_code_point = len(codes) - 1
        self.table.cells = <const Cell*>address_of(cells)
        self.table.entries = <const Entry*>address_of(entries)
        self.table.n_words = n_words
        self.table.ids = <const WordIds*>address_of(file.array(f"{name}.ids", "H", 3 * n_words))
        self.table.features = load_pool(file, f"{name}.features", n_words)
        if f"{name}.details" in file:
            self.table.details = load_pool(file, f"{name}.details", n_words)

    def __len__(self):
        return self.table.n_words

    def has(self, str column):
        """Tell whether the words have an optional section, such as "details"."""
        return f"{self.name}.{column}" in self.file

    def check(self, uint32_t n_left_ids, uint32_t n_right_ids):
        """Raise unless every index that the search follows is in range."""
        cdef const Table* table = &self.table
        cdef const Cell* cell
        cdef uint64_t last_code = 0, i, k
        cdef bint sound = table.cells[0].parent == NONE and table.codes[table.last_code_point] == 0
        for i in range(table.last_code_point):
            last_code = max(last_code, table.codes[i])
        for i in range(self.n_cells):
            cell = table.cells + i
            sound &= cell.base + last_code < self.n_cells
            # Code 0 must lead nowhere: it ends every walk at the end of the line.
            sound &= cell.parent == NONE or (
                cell.parent < self.n_cells and i > table.cells[cell.parent].base
            )
            sound &= cell.n_live <= cell.n_entries and (cell.n_live > 0 or cell.n_entries == 0)
            sound &= <uint64_t>cell.first + cell.n_entries <= table.n_words
            for k in range(cell.n_entries if sound else 0):
                sound &= table.entries[cell.first + k].word - cell.first < cell.n_entries
        for i in range(table.n_words):
            sound &= table.entries[i].left < n_left_ids and table.entries[i].right < n_right_ids
            sound &= table.entries[i].word < table.n_words
        cdef size_t n_own_left_ids = len(self.file.array("matrix.left_map", "H"))
        cdef size_t n_own_right_ids = len(self.file.array("matrix.right_map", "H"))
        for i in range(table.n_words):
            sound &= table.ids[i].left < n_own_left_ids and table.ids[i].right < n_own_right_ids
        if not (
            sound
            and is_sound_pool(table.features, table.n_words)
            and is_sound_pool(table.details, table.n_words)
        ):
            raise self.file.damaged(f"{self.name!r} has an index out of range")

    cdef const Cell* find(self, str surface):
        """Return the cell that `surface` leads to, or NULL."""
        cdef const Cell* cells = self.table.cells
        cdef uint32_t index = 0, child
        cdef Py_UCS4 character
        for character in surface:
            child = cells[index].base + code_of(&self.table, character)
            if cells[child].parent != index:
                return NULL
            index = child
        return cells + index

    def __contains__(self, str surface):
        cdef const Cell* cell = self.find(surface)
        return cell != NULL and cell.n_entries > 0

    def lookup(self, surfaces):
        """Return the entries of each of `surfaces`, in the dictionary's order."""
        cdef const Cell* cell
        words = Words()
        for surface in surfaces:
            cell = self.find(surface)
            if cell != NULL:
                add_entries(&self.table, cell, surface, words)
        return words

    def ranges(self, list surfaces):
        """Return where each surface's entries start, how many are live, and how many there are."""
        cdef const Cell* cell
        firsts, n_live, n_entries = array("I"), array("H"), array("H")
        for surface in surfaces:
            cell = self.find(surface)
            if cell == NULL:
                raise KeyError(surface)
            firsts.append(cell.first)
            n_live.append(cell.n_live)
            n_entries.append(cell.n_entries)
        return firsts, n_live, n_entries

    def kinds(self):
        """Return an entry with the mean cost for each left, right and POS id, and their counts."""
        cdef dict found = {}
        cdef list kind
        cdef uint32_t i
        cdef WordIds ids
        for i in range(self.table.n_words):
            ids = self.table.ids[self.table.entries[i].word]
            key = <uint64_t>ids.left << 32 | <uint64_t>ids.right << 16 | ids.pos
            kind = found.get(key)
            if kind is None:
                kind = found[key] = [0, 0, self.table.entries[i].word]
            kind[0] += 1
            kind[1] += self.table.entries[i].cost
        words = Words()
        for count, cost, i in found.values():
            ids = self.table.ids[i]
            features = decode_text(pool_text(self.table.features, i))
            words.add("", features, ids.left, ids.right, cost // count, ids.pos)
        return words, [kind[0] for kind in found.values()]

    def surfaces(self):
        """Return every surface, sorted."""
        cdef const Cell* cells = self.table.cells
        cdef uint32_t i, index, parent
        cdef dict characters = {
            self.table.codes[i]: chr(i)
            for i in range(min(self.table.last_code_point, 0x110000))
            if self.table.codes[i]
        }
        cdef list surfaces = [], letters
        for i in range(self.n_cells):
            if cells[i].n_entries == 0:
                continue
            letters, index = [], i
            while index != 0:
                parent = cells[index].parent
                if parent == NONE or len(letters) > self.n_cells:
                    raise self.file.damaged(f"{self.name!r} has a word without a root")
                letters.append(characters.get(index - cells[parent].base, ""))
                index = parent
            letters.reverse()
            surfaces.append("".join(letters))
        surfaces.sort()
        return surfaces


cdef add_entries(const Table* table, const Cell* cell, str surface, words):
    cdef uint32_t i, word
    cdef list costs = [0] * cell.n_entries
    for i in range(cell.first, cell.first + cell.n_entries):
        costs[table.entries[i].word - cell.first] = table.entries[i].cost
    for word in range(cell.first, cell.first + cell.n_entries):
        words.add(
            surface,
            decode_text(pool_text(table.features, word)),
            table.ids[word].left,
            table.ids[word].right,
            costs[word - cell.first],
            table.ids[word].pos,
        )
        if table.details.offsets != NULL:
            words.details.append(decode_text(pool_text(table.details, word)))
