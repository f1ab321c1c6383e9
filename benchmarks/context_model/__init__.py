"""Trains the built-in model of a residue's context. See train.py."""
