"""Writing a bundle in the formats of other recognizers."""
