"""The alarm dialogue: asking after a doubtful call for help, and telling the person what was done."""
