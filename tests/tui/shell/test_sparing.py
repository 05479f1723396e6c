import pyte
from hypothesis import given
from hypothesis import strategies as st

from smtui.tui.shell.sparing import Sparing

WORDS = ["2019-07-06", "2019-07-07", "rock", " ", "      ", "Газли", "神戸", "\x1b[7mrow\x1b[0m"]
PIECE = st.builds(
    lambda row, column, words: f"\x1b[{row};{column}H{''.join(words)}\n",
    st.integers(1, 3),
    st.sampled_from([1, 1, 1, 9]),
    st.lists(st.sampled_from(WORDS), max_size=6),
)
UPDATE = st.one_of(st.lists(PIECE, max_size=4).map("".join), st.just("\x1b[2J"))


@given(st.lists(UPDATE, max_size=12))
def test_the_terminal_ends_up_showing_the_same(updates):
    sparing, whole, spared = Sparing(), pyte.Screen(80, 5), pyte.Screen(80, 5)
    for update in updates:
        pyte.Stream(whole).feed(update)
        pyte.Stream(spared).feed(sparing.shortened(update, (80, 5)))
        assert [
            [row[x] for x in range(80)] for row in map(spared.buffer.__getitem__, range(5))
        ] == [[row[x] for x in range(80)] for row in map(whole.buffer.__getitem__, range(5))]


def test_only_what_differs_is_written_until_the_window_changes():
    sparing, line = Sparing(), "\x1b[4;1H A.{}  2019-07-06  Ridgecrest  {}    \n"
    for _ in range(2):
        sparing.shortened(line.format("N", "500.9"), (80, 24))
    update = line.format("E", "337.6")
    assert sparing.shortened(update, (80, 24)) == "\x1b[4H A.E\x1b[26C337.6"
    assert sparing.shortened(update, (80, 30)) == update
