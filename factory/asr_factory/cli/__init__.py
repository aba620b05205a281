"""The `asr-factory` command. It only parses, calls and prints."""
