"""The parts of a build: its inputs, its seed, porting the seed, and adapting to a cohort."""
