"""The levels of a sweep. Level k ends where the stream has given 2^k bytes."""

from dataclasses import dataclass

FIRST_LEVEL, DEFAULT_LEVEL, MAX_LEVEL = 13, 32, 60
#: Tests are handed this many words at a time. No tuple of words spans two blocks.
BLOCK_WORDS = 1 << 19
#: Each level ends this many words late, so that it sees a period of exactly its own size.
OVERHANG_WORDS = 8
#: Outputs of at most this many bits are packed several to a word.
MAX_PACKED_WIDTH = 16
#: By default a narrow generator stops early, rather than give more outputs than this.
MAX_DEFAULT_OUTPUTS = 3 << 30
#: A level with fewer words than 2 to this power is so cheap that tests read more than their share.
SMALL_LEVEL_BITS = 23


def outputs_per_word(output_width: int) -> int:
    return 32 // output_width if output_width <= MAX_PACKED_WIDTH else 1


def word_width(output_width: int) -> int:
    """From 17 to 64 bits."""
    return output_width * outputs_per_word(output_width)


def words_through(level: int, width: int) -> int:
    """The words of this level and of all before it."""
    return (8 << level) // width + OVERHANG_WORDS if level >= FIRST_LEVEL else 0


def default_level(output_width: int) -> int:
    return min(DEFAULT_LEVEL, (MAX_DEFAULT_OUTPUTS * output_width // 8).bit_length() - 1)


@dataclass(frozen=True)
class Level:
    """A stretch of the stream that no earlier level has read."""

    number: int
    #: The bits in a word.
    width: int
    words: int
    #: Tests read 2 to this power times their usual share. It is above 0 for a short file.
    effort: int = 0

    @classmethod
    def whole(cls, number: int, width: int, effort: int = 0) -> "Level":
        words = words_through(number, width) - words_through(number - 1, width)
        return cls(number, width, words, effort)

    @property
    def start(self) -> int:
        return words_through(self.number - 1, self.width)

    def share(self, halvings: int, group: int = 1) -> int:
        """The words for a test that takes 1 in 2^halvings of them, in groups of several."""
        bits = max(self.number - 3 + self.effort, SMALL_LEVEL_BITS) - halvings
        return min(self.words, group << max(bits, 0))
