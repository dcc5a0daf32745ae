"""A compiled word list, read in place from the sections of a model file."""

cimport cython
from cpython.memoryview cimport PyMemoryView_GET_BUFFER
from libc.stdint cimport UINT64_MAX, int64_t, uint32_t, uint64_t

from kyusu._native cimport LANES, NONE

from array import array

from kyusu.lexicon.words import Words


cdef const void* address_of(object view) except NULL:
    """Return where a memoryview starts. The caller keeps its owner alive."""
    cdef const void* address = PyMemoryView_GET_BUFFER(<memoryview?>view).buf
    return address if address != NULL else <const char*>b""


cdef object lane_safe(object file, object section, size_t n_bytes_after):
    """Return a section with readable bytes around it: a few before, and so many after.

    It is nearly always the section itself, which lies behind the header and before other sections.
    """
    cdef const char* end = <const char*>address_of(section) + <size_t>section.nbytes
    cdef const char* file_start = <const char*>address_of(file.data)
    if section.nbytes and <size_t>(end - file_start) + n_bytes_after <= len(file.data):
        return section
    return memoryview(b"".join([bytes(8), section, bytes(n_bytes_after)]))[8:]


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
        self.entry_bytes = lane_safe(file, entries, LANES * sizeof(Entry))
        self.table.entries = <const Entry*>address_of(self.entry_bytes)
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
        cdef dict numbers = {}
        cdef list firsts = []
        cdef uint32_t i, number, n_words = self.table.n_words
        cdef uint64_t key
        cdef WordIds ids
        # Nearly every left id has one kind, so remembering its last one spares the dict.
        cdef uint64_t[::1] last_keys = array("Q", [UINT64_MAX]) * (1 << 16)
        cdef uint32_t[::1] last_numbers = array("I", [0]) * (1 << 16)
        cdef uint32_t[::1] counts = array("I", [0]) * n_words
        cdef int64_t[::1] costs = array("q", [0]) * n_words
        for i in range(n_words):
            ids = self.table.ids[self.table.entries[i].word]
            key = <uint64_t>ids.left << 32 | <uint64_t>ids.right << 16 | ids.pos
            if last_keys[ids.left] != key:
                last_keys[ids.left] = key
                last_numbers[ids.left] = numbers.setdefault(key, len(numbers))
                if len(numbers) > len(firsts):
                    firsts.append(self.table.entries[i].word)
            number = last_numbers[ids.left]
            counts[number] += 1
            costs[number] += self.table.entries[i].cost
        words = Words()
        for number, i in enumerate(firsts):
            ids = self.table.ids[i]
            features = decode_text(pool_text(self.table.features, i))
            mean = <object>costs[number] // counts[number]
            words.add("", features, ids.left, ids.right, mean, ids.pos)
        return words, [counts[number] for number in range(len(firsts))]

    def surfaces(self, right_ids=None):
        """Return every surface, sorted; with `right_ids`, those with an entry that has one."""
        cdef const Cell* cells = self.table.cells
        cdef uint32_t i, index, parent
        cdef dict characters = characters_by_code(&self.table)
        cdef bytearray is_wanted = bytearray(1 << 16)
        cdef list surfaces = [], letters
        for i in right_ids or ():
            is_wanted[i] = True
        for i in range(self.n_cells):
            if cells[i].n_entries == 0 or (
                right_ids is not None and not has_right_id(&self.table, cells + i, is_wanted)
            ):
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

    def starting_with(self, prefixes):
        """Return the surfaces that start with any of `prefixes`, sorted."""
        cdef const Cell* cells = self.table.cells
        cdef const Cell* cell
        cdef dict characters = characters_by_code(&self.table)
        cdef uint32_t last_code = max(characters, default=0), index, code
        cdef list waiting = []
        cdef set found = set()
        for prefix in prefixes:
            cell = self.find(prefix)
            if cell != NULL:
                waiting.append((cell - cells, prefix))
        while waiting:
            index, surface = waiting.pop()
            if cells[index].n_entries:
                found.add(surface)
            for code in range(1, last_code + 1 if cells[index].base or index == 0 else 0):
                if cells[cells[index].base + code].parent == index:
                    waiting.append((cells[index].base + code, surface + characters.get(code, "")))
        return sorted(found)


cdef dict characters_by_code(const Table* table):
    cdef uint32_t i, n_code_points = min(table.last_code_point, 0x110000)
    return {table.codes[i]: chr(i) for i in range(n_code_points) if table.codes[i]}


cdef bint has_right_id(const Table* table, const Cell* cell, const char* is_wanted) noexcept:
    cdef uint32_t word
    for word in range(cell.first, cell.first + cell.n_entries):
        if is_wanted[table.ids[word].right]:
            return True
    return False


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
