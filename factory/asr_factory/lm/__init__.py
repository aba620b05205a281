"""N-grams and grammars, compiled to the word graphs that the search follows."""
