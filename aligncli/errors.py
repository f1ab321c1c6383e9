"""The faults that are the user's to fix. Each message names the place and the cause."""


class DataError(Exception):
    """Input that cannot be used, or output that cannot be written."""


class UsageError(Exception):
    """Options that make no sense, alone or together."""
