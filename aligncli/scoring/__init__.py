"""Alphabets, substitution scores and gap costs."""
