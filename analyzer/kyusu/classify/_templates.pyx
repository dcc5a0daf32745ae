"""Feature templates: each joins a few atoms, such as a word and the tag before it, into one."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.classify._features cimport MAX_FEATURES, Features
from kyusu.text._hashing cimport mix

import re
import zlib

from kyusu.errors import OptionError


@cython.final
cdef class Templates:
    """`paired` are the templates whose features the second-order kernel combines.

    For a window of another layout, `locate` returns the index in it of a template's part.
    """

    def __init__(self, paired, plain, atom_names, locate=None):
        cdef Template* template
        self.n_paired = len(paired)
        if len(paired) + len(plain) > MAX_FEATURES:
            raise OptionError(f"more than {MAX_FEATURES} feature templates")
        for text in [*paired, *plain]:
            atoms = text.split() if isinstance(text, str) else [repr(text)]
            if len(atoms) > MAX_ATOMS:
                raise OptionError(f"the template {text!r} has more than {MAX_ATOMS} parts")
            template = self.templates + self.n_templates
            self.n_templates += 1
            template.kind = mix(zlib.crc32(" ".join(atoms).encode(errors="replace")), 0)
            for atom in atoms:
                template.factors[template.n_atoms] = mix(template.kind, template.n_atoms) | 1
                if locate:
                    template.indexes[template.n_atoms] = locate(atom)
                    template.n_atoms += 1
                    continue
                match = re.fullmatch(rf"(\w+)(?:\[([+-]?[0-{REACH}])\])?", atom)
                if not match or match[1] not in atom_names:
                    raise OptionError(
                        f"cannot read {atom!r} in the template {text!r}; write NAME[POSITION] with "
                        f"a position of -{REACH} to +{REACH} and one of {', '.join(atom_names)}"
                    )
                row, column = int(match[2] or 0) + REACH, atom_names.index(match[1])
                template.indexes[template.n_atoms] = row * len(atom_names) + column
                template.n_atoms += 1
                self.used[row] |= 1 << column

    cdef void apply(
        self, const uint64_t* window, size_t first, size_t end, Features* features
    ) noexcept nogil:
        """Add the features of templates `first` to `end`."""
        cdef size_t n_added = min(end - first, <size_t>MAX_FEATURES - features.n_items), i
        cdef uint64_t* items = features.items + features.n_items
        cdef uint64_t value
        for i in range(n_added):
            value = hash_of(self.templates + first + i, window)
            # The product of two features must depend on the high bits of both.
            items[i] = value ^ value >> 32 | 1
        features.n_items += n_added

    cdef void find_slots(
        self, const uint64_t* window, size_t row_size, size_t n_windows, int bits, uint32_t* slots
    ) noexcept nogil:
        """Write every template's slot for each of many windows, each a row on from the last."""
        cdef size_t n_templates = self.n_templates, i, k
        cdef Template template
        for k in range(n_templates):
            template = self.templates[k]
            for i in range(n_windows):
                slots[i * n_templates + k] = hash_of(&template, window + i * row_size) >> 64 - bits


cdef inline uint64_t hash_of(const Template* template, const uint64_t* window) noexcept nogil:
    """Multiply-shift hashing: the top bits pick the slot."""
    cdef uint64_t value = template.kind
    cdef size_t k
    value += window[template.indexes[0]] * template.factors[0]
    value += window[template.indexes[1]] * template.factors[1]
    value += window[template.indexes[2]] * template.factors[2]
    for k in range(USUAL_ATOMS, template.n_atoms):
        value += window[template.indexes[k]] * template.factors[k]
    return value
