"""The enrolment page: a person reads prompts aloud, and a bundle is adapted to them."""
