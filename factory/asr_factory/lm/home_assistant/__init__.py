"""A grammar for one home, from Home Assistant's sentences and the names that it knows."""
