"""Substitution scores and gap costs, which describe themselves to the kernels."""
