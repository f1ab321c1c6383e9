"""Recognise the text formats that are mistaken for sequence files, so a refusal can name them."""

import re

_OPENINGS = {
    "SAM": r"@(HD|SQ|RG|PG)\t[A-Z]{2}:|@CO\t|\S+\t\d+\t\S+\t\d+\t\d+\t[\d*]\S*\t\S+\t\d+\t",
    "VCF": r"##fileformat=VCF|#CHROM\tPOS",
    "GFF or GTF": r"[^\t]+\t[^\t]+\t[^\t]+\t\d+\t\d+\t[^\t]+\t[-+.?]\t",
    "MAF": r"##maf\b",
    "GFA": r"H\tVN:Z:",
    "MEGA": r"(?i:#mega\s*$)",
    "HTML or XML": r"\s*<(\?xml|!|/?[A-Za-z]\w*(\s.*)?/?>)",
    "JSON": r"""\s*(\{\s*("|$)|\[\s*([{"]|$))""",
    "a BLAST report": r"(# )?(T|PSI|RPS)?BLAST[NPX]? \d+\.\d+",
    "a HMMER profile or report": r"HMMER\d/|# (hmm(search|scan)|[pn]hmmer|jackhmmer) ::",
    "an EMBOSS report": r"# Program: \w+\s*$",
    "a PDB or mmCIF structure": r"HEADER {4}|ATOM {2}[ \d]{5} |_entry\.id\s",
    "a Git LFS pointer": r"version \S+git-lfs",
}
_PATTERNS = {name: re.compile(opening) for name, opening in _OPENINGS.items()}
_TELLING_CHARACTERS = 1000


def foreign_format(line: str) -> str | None:
    """The format that this line belongs to, if it is one that cannot be read."""
    start = line[:_TELLING_CHARACTERS]
    return next((name for name, pattern in _PATTERNS.items() if pattern.match(start)), None)
