"""Speaker adaptation: MAP, MLLR and fMLLR."""
