"""A multilingual speech-model factory."""
