import hashlib

from asr_factory.text.feature_table import feature_table

# Made with panphon 0.22.2 itself: its `names`, `weights`, and `word_to_vector_list(text, numeric=True)[0]`.
PANPHON = "7f2e02a61b0f24ceea4bb6b1508351a205c16ae9f6d15fdfc71c29402f5b8d05"


def texts():
    segments = sorted(feature_table().signs)
    return ["", "?", "ç", "ẽ", *segments, *(f"?{segment}ʲ̃a" for segment in segments)]


def digest(names, weights, vectors):
    return hashlib.sha256(repr((names, weights, vectors)).encode()).hexdigest()


def test_every_segment_has_the_features_that_panphon_gives():
    table = feature_table()
    assert digest(table.names, table.weights, [table.first_segment(text) for text in texts()]) == PANPHON
