"""The one file that holds all that recognition needs."""
