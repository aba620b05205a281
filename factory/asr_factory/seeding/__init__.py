"""Training the multilingual seeds that ship in the wheel."""
