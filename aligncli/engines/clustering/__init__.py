"""Gathers records around representatives that they are alike."""
