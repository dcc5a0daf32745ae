"""Feature templates: each joins a few atoms, such as a word and the tag before it, into a feature."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.classify._features cimport MAX_FEATURES, Features, add, feature_of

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
            template.kind = zlib.crc32(" ".join(atoms).encode(errors="replace"))
            for atom in atoms:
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
        cdef size_t i
        for i in range(first, end):
            add(features, self.templates[i].kind, value_of(self.templates + i, window))

    cdef void find_slots(
        self, const uint64_t* window, size_t row_size, size_t n_windows, int bits, uint32_t* slots
    ) noexcept nogil:
        """Write every template's slot for each of many windows, each a row on from the last."""
        cdef size_t n_templates = self.n_templates, i, k
        cdef Template template
        for k in range(n_templates):
            template = self.templates[k]
            for i in range(n_windows):
                slots[i * n_templates + k] = (
                    feature_of(template.kind, value_of(&template, window + i * row_size)) >> 64 - bits
                )


cdef inline uint64_t value_of(const Template* template, const uint64_t* window) noexcept nogil:
    cdef uint64_t value = 0
    cdef size_t k
    for k in range(template.n_atoms):
        value = (value ^ value >> 27 ^ window[template.indexes[k]]) * 0x9E3779B97F4A7C15ULL + 1
    return value
