"""Reading audio, and turning it into frames."""
