"""From a seed to a model of one language: by knowledge, by minutes of audio, or by hours."""
