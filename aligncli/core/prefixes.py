"""The common start of texts. Python 3.15 deprecates `os.path.commonprefix`, which gives it too."""


def common_prefix(*texts: str) -> str:
    """The longest text that all of them start with."""
    first, last = min(texts), max(texts)  # what these two share, those between them do too
    for length, (one, other) in enumerate(zip(first, last, strict=False)):
        if one != other:
            return first[:length]
    return first
