"""What all packages use: numba's options and cache, and the progress log."""
