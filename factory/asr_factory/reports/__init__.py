"""Coverage audits, and pages for people to read."""
