"""The most that a bundle may hold. A later version may raise these, and never lowers them.

A small file can describe much work, so they bound what is made from the parts as well as the parts themselves.
"""

# The file.
MAX_BYTES = 2 << 30  # unpacked
MAX_EXPANSION, FREE_BYTES = 20, 16 << 20  # unpacked, it has at most this many times its size, plus this much
MAX_PARTS = 5000
MAX_JSON_BYTES = 128 << 20
MAX_JSON_VALUES = 20_000_000  # parsed, each takes some 70 bytes

# The model.
MAX_PHONES = 1000
MAX_STATES = 200_000
MAX_GAUSSIANS = 2_000_000
MAX_TREE_DEPTH = 250
MAX_LAYERS = 32
MAX_WIDTH = 4096  # of a frame, and of a hidden layer
MAX_DIMENSION = 256  # of the Gaussians; a speaker's statistics have the cube of it

# What it listens for.
MAX_WORD_CHARACTERS = 10_000
MAX_VARIANTS = 100  # pronunciations of one word
MAX_EDGE_PHONES = 16  # different first phones of one word, and last ones; alignment pairs them with the neighbours'
MAX_NETWORK_SIZE = 50_000_000  # nodes, and contexts to look up
MAX_ARCS = 100_000_000  # one for each pronunciation
MAX_SLOT_CHARACTERS = 100_000
MAX_RIVAL_WORDS = 5000  # in all phrases together

# Learned words.
MAX_EXAMPLE_NUMBERS = 25_000_000  # 85 minutes at 100 frames a second
MAX_COPIED_NUMBERS = 250_000_000  # each word has its own copy of the Gaussians along its pronunciations


class LimitError(ValueError):
    """Says what there is too much of."""


def within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(f"{count:,} {what}, and the limit is {limit:,}")
