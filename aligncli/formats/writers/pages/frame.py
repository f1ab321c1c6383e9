"""What every page starts with."""

import os


def asset(name: str) -> str:
    """The text of a style sheet or script in this folder, which a page holds inline."""
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()


def page_start(title: str, styles: str, head: str = "") -> str:
    """A page up to its heading, with the header left open. The title is markup."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n{head}<style>\n{asset('base.css')}{styles}</style>\n"
        f"<header><h1>{title}</h1>\n"
    )
