"""Sphinx's settings for `make docs`. The site needs no server and no network."""

project = html_title = "asr-factory"
extensions = ["myst_parser"]
exclude_patterns = ["site"]
myst_heading_anchors = 4
highlight_language = "none"
smartquotes = False  # they would turn a flag's two hyphens into a dash
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
