"""How a dictionary's source files are read."""

from kyusu.text.reading import Decoding

# Under `analyze -d`, --encoding is that of the text, so only `dict compile` can name this one.
SOURCES = Decoding(remedy="give --encoding to `kyusu dict compile`")
