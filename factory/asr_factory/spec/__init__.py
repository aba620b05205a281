"""The language spec: its fields, and loading it from YAML."""
