"""Inosine, written I, which primers use where any base may stand. In protein, I is isoleucine."""

from aligncli.core.sources import Source
from aligncli.core.records import Record
from aligncli.core.alphabets import DNA, DNA_PATTERNS, Alphabet
from aligncli.jobs.database import Database


def alphabet_for_patterns(patterns: Source, database: Database, named: Alphabet | None) -> Alphabet:
    """The alphabet of a search. If only I keeps patterns from being DNA, the database decides."""
    letters = "".join(record.letters for record in patterns.sample)
    if DNA.strangers(letters) and not DNA_PATTERNS.strangers(letters):
        blank = Source(patterns.name, [[Record("", "")]], patterns.is_literal)
        if database.alphabet_for(blank, named, None) is DNA:
            return DNA
    return database.alphabet_for(patterns, named, None)
