"""The JSpeech Grammar Format (W3C Note, 5 June 2000)."""
