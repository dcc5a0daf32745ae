from libc.stdint cimport uint32_t
from libc.string cimport memset

from kyusu.lexicon._lexicon cimport Text


cdef struct Own:
    # What a token has of its own, in place of what a word list says.
    Text features  # a CSV row
    Text details
    # Each of these has a NULL start unless it is set.
    Text form  # if the word is not spelled as its span is, as "de" and "le" within "du"
    Text lemma  # in place of the one among the features
    Text feats  # as CoNLL-U's column of that name
    # For a word of a multiword token: that token's code points before and after its own span.
    bint is_in_multiword
    uint32_t n_before
    uint32_t n_after


cdef inline Own own_features(Text features) noexcept nogil:
    cdef Own own
    memset(&own, 0, sizeof(Own))
    own.features = features
    return own
