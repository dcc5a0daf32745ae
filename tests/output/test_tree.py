from kyusu.output.terminal import width_of
from kyusu.output.tree import MAX_DRAWN, TreeWord, draw_chunks, draw_words


def test_each_arc_ends_above_the_end_of_its_head_at_any_width():
    surfaces, heads = ["ｺｰﾋｰと", "e\u0301の", "寿司🍣を", "ATMで", "買う"], [2, 2, 4, 4, None]
    lines = draw_chunks(surfaces, heads)
    ends = [
        width_of(line[: line.index(s) + len(s)]) for line, s in zip(lines, surfaces, strict=True)
    ]
    marks = [width_of(line[: line.index("D") + 1]) for line in lines[:-1]]
    assert marks == [ends[head] for head in heads[:-1]]


def test_words_of_any_width_line_up():
    words = [("東京", "PROPN", 2, "obl"), ("e\u0301", "X", 0, "case"), ("go", "VERB", None, "root")]
    assert draw_words([TreeWord(*word) for word in words]) == [
        "東京  PROPN  ─┐<┐  obl",
        "e\u0301     X      <┘ │  case",
        "go    VERB   ───┘  root",
    ]


def test_control_codes_are_spelled_out():
    assert draw_chunks(["\x1b[2J"], [None]) == ["\\x1b[2J"]
    assert draw_words([TreeWord("\x07", "X", None, "root")]) == ["\\x07  X    root"]


def test_a_long_sentence_is_listed_in_lines_that_stay_short():
    n_rows = 20 * MAX_DRAWN
    lines = draw_chunks(["猫の"] * n_rows, [*range(1, n_rows), None])
    assert lines[7].split() == ["7", "->", "8", "猫の"]
    assert max(map(len, lines)) < 30
