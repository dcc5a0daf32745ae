"""Score examples with a pruned, memory-mapped table of weights."""

cimport cython
from libc.stdint cimport INT32_MIN, int16_t, int32_t, uint16_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport add_rows, count_bits, or_zero, prefetch, resize
from kyusu.classify._examples cimport Example, Examples
from kyusu.classify._features cimport Features, find_slots
from kyusu.lexicon._lexicon cimport address_of

cdef enum:
    MAX_OUTPUTS = 1 << 20
    MAX_BITS = 30

# Far below one vote, so that margins only break ties.
cdef double MARGIN_PER_VOTE = 1e-12

METHODS = {"sum": HIGHEST_SUM, "votes": MOST_VOTES, "surest": SUREST_FEATURE}


@cython.final
cdef class Classifier:
    """The classifier whose sections' names start with `name`. `check` must have passed on it."""

    def __init__(self, file, str name):
        self.file = file
        self.name = name
        shape = file.json(f"{name}.shape")
        try:
            self.bits = shape["bits"]
            self.width = shape["width"]
            self.uses_pairs = shape["degree"] == 2
            self.method = METHODS[shape["method"]]
            self.n_classes = <uint16_t>shape["classes"]
            self.scale = shape["scale"]
        except (KeyError, TypeError, OverflowError) as error:
            raise file.damaged(f"the shape of {name!r} cannot be read") from error
        self.n_outputs = self.n_classes
        if self.method == MOST_VOTES:
            self.n_outputs = max(self.n_classes * (self.n_classes - 1) // 2, 1u)
        if not (
            0 < self.bits <= MAX_BITS
            and self.width in (1, 4, MAX_WIDTH)
            and 0 < self.n_classes
            and self.n_outputs <= MAX_OUTPUTS
            and 0 < self.scale < 1e6
        ):
            raise file.damaged(f"the shape of {name!r} is out of range")
        self.n_blocks = ((<size_t>1 << self.bits) + self.n_outputs // self.width) // 32 + 1
        self.blocks = <const Block*>address_of(file.array(f"{name}.blocks", "I", 2 * self.n_blocks))
        weights = file.array(f"{name}.weights", "h")
        self.rows = <const int16_t*>address_of(weights)
        self.n_rows = len(weights) // self.width
        resize(&self.sums, (self.n_outputs + MAX_WIDTH) * sizeof(int32_t))
        resize(&self.merits, self.n_classes * sizeof(double))

    def __dealloc__(self):
        free(self.sums)
        free(self.merits)

    def check(self):
        cdef size_t i
        for i in range(self.n_blocks):
            if <size_t>self.blocks[i].first_row + count_bits(self.blocks[i].kept) > self.n_rows:
                raise self.file.damaged(f"{self.name!r} has a row out of range")
        if self.n_rows == 0:
            raise self.file.damaged(f"{self.name!r} has no rows")

    def outputs(self, Examples examples):
        """Return each example's outputs, in the units of training."""
        cdef Features features
        cdef const int32_t* sums
        rows = []
        for i in range(examples.n_examples):
            copy_example(examples, i, &features)
            sums = self.score(&features)
            rows.append([sums[k] * self.scale for k in range(self.n_outputs)])
        return rows

    def predict(self, Examples examples):
        cdef Features features
        labels = []
        for i in range(examples.n_examples):
            copy_example(examples, i, &features)
            labels.append(self.choose(&features, NULL, self.n_classes))
        return labels

    cdef void expect(self, const Features* features) noexcept nogil:
        """Start fetching what `score` will first read of these features."""
        cdef size_t i
        cdef int shift = 64 - self.bits
        for i in range(features.n_items):
            prefetch(self.blocks + (features.items[i] >> shift) // 32)

    cdef void score_rows(
        self, uint32_t* slots, size_t n_examples, size_t n_slots, int32_t* sums
    ) noexcept nogil:
        """Sum four outputs for each of many examples of `n_slots` slots, which are overwritten."""
        cdef const Block* blocks = self.blocks
        cdef const int16_t* rows = self.rows
        cdef size_t i
        for i in range(n_examples * n_slots):
            prefetch(blocks + slots[i] // 32)
        for i in range(n_examples * n_slots):
            slots[i] = row_of(blocks, slots[i])
            prefetch(rows + <size_t>slots[i] * 4)
        for i in range(n_examples):
            add_rows(rows, 4, slots + i * n_slots, n_slots, sums + 4 * i)

    cdef int32_t score_alone(self, const Features* features) noexcept nogil:
        """Return the first output, after `expect`."""
        if self.uses_pairs or self.width != 1:
            return self.score(features)[0]
        cdef const Block* blocks = self.blocks
        cdef int shift = 64 - self.bits
        cdef int32_t total = 0
        cdef size_t i
        for i in range(features.n_items):
            total += self.rows[row_of(blocks, features.items[i] >> shift)]
        return total

    cdef void load(self, const Features* features) noexcept nogil:
        cdef size_t n_paired = features.n_paired if self.uses_pairs else 0, i
        self.n_slots = find_slots(features.items, features.n_items, n_paired, self.bits, self.slots)
        for i in range(self.n_slots):
            prefetch(self.blocks + self.slots[i] // 32)

    cdef void sum_group(self, uint32_t group) noexcept nogil:
        """Fill the `width` sums of one group of outputs, for the loaded features."""
        cdef const int16_t* rows = self.rows
        cdef uint32_t* found = self.found
        cdef const Block* blocks = self.blocks
        cdef size_t width = self.width, n_found = 0, i, k
        cdef uint32_t row
        # All rows are located first, so that their cache misses overlap.
        for i in range(self.n_slots):
            row = row_of(blocks, self.slots[i] + group)
            prefetch(rows + row * width)
            found[n_found] = row
            n_found += row != 0
        cdef int32_t* sums = self.sums + group * width
        if self.method == SUREST_FEATURE:
            for k in range(width):
                sums[k] = 0
                for i in range(n_found):
                    sums[k] = max(sums[k], rows[found[i] * width + k])
        elif width == 1:
            add_rows(rows, 1, found, n_found, sums)
        elif width == 4:
            add_rows(rows, 4, found, n_found, sums)
        else:
            add_rows(rows, MAX_WIDTH, found, n_found, sums)

    cdef const int32_t* score(self, const Features* features) noexcept nogil:
        """Return every output; they are valid until the next call."""
        cdef uint32_t group
        self.load(features)
        for group in range((self.n_outputs + self.width - 1) // self.width):
            self.sum_group(group)
        return self.sums

    cdef uint32_t choose(
        self, const Features* features, const uint16_t* candidates, uint32_t n_candidates
    ) noexcept nogil:
        """Return the best of some classes, or of the first few if `candidates` is NULL.

        Of equals the first listed wins.
        """
        cdef uint32_t i, k, a, b, best = candidates[0] if candidates != NULL else 0
        cdef int32_t margin
        self.load(features)
        for i in range((self.n_outputs + self.width - 1) // self.width):
            self.sums[i * self.width] = INT32_MIN
        for i in range(n_candidates):
            a = candidates[i] if candidates != NULL else i
            self.merits[a] = 0 if self.method == MOST_VOTES else output(self, a)
            for k in range(i if self.method == MOST_VOTES else 0):
                b = candidates[k] if candidates != NULL else k
                if a != b:
                    margin = output(self, pair_output(a, b)) * (1 if a > b else -1)
                    self.merits[a] += (margin > 0) + margin * MARGIN_PER_VOTE
                    self.merits[b] += (margin < 0) - margin * MARGIN_PER_VOTE
        for i in range(n_candidates):
            a = candidates[i] if candidates != NULL else i
            if self.merits[a] > self.merits[best]:
                best = a
        return best


cdef inline uint32_t row_of(const Block* blocks, uint32_t slot) noexcept nogil:
    """Return 0 for a slot that was pruned."""
    cdef const Block* block = blocks + slot // 32
    cdef uint32_t up_to_slot = block.kept << 31 - slot % 32  # Its own bit is now the top one.
    return or_zero(block.first_row + count_bits(up_to_slot) - 1, up_to_slot >> 31)


cdef inline int32_t output(Classifier self, uint32_t index) noexcept nogil:
    """Return one output, summing its group only when it is first needed."""
    if self.sums[index - index % self.width] == INT32_MIN:
        self.sum_group(index // self.width)
    return self.sums[index]


cdef void copy_example(Examples examples, size_t index, Features* features) noexcept:
    cdef Example example = examples.examples[index]
    features.n_items, features.n_paired = example.n_items, example.n_paired
    for i in range(example.n_items):
        features.items[i] = examples.items[example.first + i]
