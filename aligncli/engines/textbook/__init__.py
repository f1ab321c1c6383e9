"""Classroom algorithms in plain Python, apart from the fast code."""
