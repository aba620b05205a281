"""Reading corpora, and choosing which utterances to train on."""
