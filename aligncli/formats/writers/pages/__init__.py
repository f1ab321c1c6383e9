"""Self-contained HTML pages: their frame and styles, and the reports on pairs and searches."""
