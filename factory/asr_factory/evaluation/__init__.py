"""Reading a reference corpus, and counting errors against it."""
