"""The index file: its layout, its building and its reading."""
