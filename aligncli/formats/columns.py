"""The named columns of a result, for the formats that let the user pick them.

A column is one entry of `COLUMNS`. Jobs and writers learn all they need from that entry.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import compress
from operator import attrgetter
from typing import Any, NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.genes import Verdict
from aligncli.core.views import one_based
from aligncli.engines.pairwise.differences import difference_names
from aligncli.formats.method import MethodDescription
from aligncli.scoring.numbers import all_digits, format_number, rounded_share

# Gives a value for each alignment of a batch: all of them text, or all of them numbers.
Values = Callable[[Sequence[Alignment], MethodDescription], list[Any]]

FRAMES = ("qframe", "tframe")
GENES = ("status", "frameshifts", "stops")
NO_VALUE = "*"


class Column(NamedTuple):
    """One column: its values, what has to be computed for them, and how they are shown."""

    meaning: str  # for the reference
    values: Values
    kind: type = int  # of its values. Scores are `int`, though they may have decimals
    needs_path: bool = True
    needs_count: bool = False  # of the optimal alignments
    is_common: bool = True  # if not, only the jobs that name it in `columns_with` offer it
    needs_options: tuple[str, ...] = ()  # one of which a job must have set
    holds_letters: bool = False  # which in the text alphabet may be tabs or line ends
    spell: Callable[[Any], str] = format_number
    blank: str | None = "null"  # in JSON, for a query with no hit; None if it has a value even so

    def texts(
        self,
        alignments: Sequence[Alignment],
        method: MethodDescription,
        quote: Callable[[str], str] | None = None,
    ) -> list[str]:
        """The values of a batch as they are printed. `quote` applies to those that are text."""
        values = self.values(alignments, method)
        if values and not isinstance(values[0], str):
            spellings = {value: self.spell(value) for value in set(values)}  # most numbers recur
            texts = [spellings[value] for value in values]
        else:
            texts = list(map(quote, values)) if quote else values
        if not (method.has_misses and self.blank):
            return texts
        blank = self.blank if quote else NO_VALUE
        return [blank if hit.is_miss else text for hit, text in zip(alignments, texts, strict=True)]

    def text(self, alignment: Alignment, method: MethodDescription) -> str:
        """One value as it is printed."""
        return self.texts([alignment], method)[0]

    def cells(self, alignments: Sequence[Alignment], method: MethodDescription) -> list[Any]:
        """The values of a batch as JSON has them."""
        values, blank = self.values(alignments, method), None if self.blank == "null" else NO_VALUE
        if not (method.has_misses and self.blank):
            return values
        return [
            blank if hit.is_miss else each for hit, each in zip(alignments, values, strict=True)
        ]


def _each(value: Callable[[Alignment], str | float]) -> Values:
    return lambda alignments, method: list(map(value, alignments))


def _attribute(name: str) -> Values:
    return _each(attrgetter(name))


def _percentage(name: str) -> Values:
    share_of = attrgetter(name)
    return _each(lambda alignment: rounded_share(share_of(alignment), 2))


def _position(span: str, end: int) -> Values:
    span_of = attrgetter(span)
    return lambda alignments, method: [one_based(each)[end] for each in map(span_of, alignments)]


# The commonest columns are spelled out, which is twice as quick as `_attribute`.
def _query_names(alignments: Sequence[Alignment], method: MethodDescription) -> list[str]:
    return [alignment.query.name for alignment in alignments]


def _target_names(alignments: Sequence[Alignment], method: MethodDescription) -> list[str]:
    return [alignment.target.name for alignment in alignments]


def _scores(alignments: Sequence[Alignment], method: MethodDescription) -> list[float]:
    return [alignment.score for alignment in alignments]


def _evalue(alignment: Alignment) -> float:
    # Some awks take a number this close to the smallest double for a word.
    evalue = alignment.evalue or 0
    return float(f"{evalue:.3g}") if evalue > 1e-300 else 0


def _positives(alignments: Sequence[Alignment], method: MethodDescription) -> list[int]:
    fold, is_positive = method.alphabet.fold, cache(method.scheme.is_positive)
    counts = []
    for each in alignments:
        pairs = zip(fold(each.query_row), fold(each.target_row), strict=True)
        kinds = Counter(compress(pairs, (step in "MR" for step in each.transcript)))
        counts.append(sum(count for pair, count in kinds.items() if is_positive(*pair)))
    return counts


def _differences(alignments: Sequence[Alignment], method: MethodDescription) -> list[str]:
    alphabet, neutral = method.alphabet, method.scheme.neutral
    return [",".join(difference_names(each, alphabet, neutral)) or "." for each in alignments]


def _of_gene(value: Callable[[Verdict], str | int]) -> Values:
    return _each(lambda alignment: value(alignment.verdict or Verdict(NO_VALUE)))


_special = partial(Column, needs_path=False, is_common=False)
_gene_column = partial(Column, is_common=False, needs_options=("splice", "best_per_locus"))
_text = partial(Column, kind=str)
_share = partial(Column, kind=float)
COLUMNS = {
    "query": _text("The ID of the query.", _query_names, needs_path=False, blank=None),
    "target": _text("The ID of the target.", _target_names, needs_path=False, blank='"*"'),
    "qlen": Column(
        "The length of the whole query.",
        _attribute("query.full_length"),
        needs_path=False,
        blank=None,
    ),
    "tlen": Column(
        "The length of the whole target.", _attribute("target.full_length"), needs_path=False
    ),
    "score": _special(
        "The score of the alignment. For lcs, it is the length of the common part.", _scores
    ),
    "distance": _special("The number of edits, or their total cost.", _scores),
    "length": Column("The number of columns in the alignment.", _attribute("path.length")),
    "matches": Column("The columns with two equal letters.", _attribute("matches")),
    "mismatches": Column("The columns with two different letters.", _attribute("mismatches")),
    "ambiguous": Column(
        "The columns with a neutral code such as N, which are neither matches nor mismatches.",
        _attribute("ambiguous"),
    ),
    "positives": Column(
        "The columns with a score above 0, which needle calls Similarity.",
        _positives,
        is_common=False,
    ),
    "gaps": Column("The columns with a gap.", _attribute("path.gaps")),
    "gap_opens": Column("The number of runs of gap columns.", _attribute("path.gap_opens")),
    "identity": _share(
        "The matches as a percentage of the columns that are not ambiguous, to two decimals. "
        "Like the covers, it is never rounded up to 100.",
        _percentage("identity"),
    ),
    "strand": _text(
        "+ if the two run the same way, and - if they are on opposite strands.",
        _attribute("strand"),
        needs_path=False,
    ),
    "qstart": Column(
        "The first aligned position of the query, counted from 1 on the forward strand. It is 0 "
        "if no letter is aligned.",
        _position("query_span", 0),
    ),
    "qend": Column("The last aligned position of the query, or 0.", _position("query_span", 1)),
    "tstart": Column(
        "The first aligned position of the target, counted like qstart.",
        _position("target_span", 0),
    ),
    "tend": Column("The last aligned position of the target, or 0.", _position("target_span", 1)),
    "qcover": _share(
        "The percentage of the query that this alignment spans. Where N or X is neutral, "
        "such a letter and the one that faces it do not count.",
        _percentage("query_cover"),
    ),
    "tcover": _share(
        "The percentage of the target that this alignment spans, counted like qcover.",
        _percentage("target_cover"),
    ),
    "exons": _text(
        "The ranges of the target between the introns of --splice, such as 101-250,900-1020. Those "
        "of a protein include the stop codon.",
        _each(lambda each: ",".join(f"{low + 1}-{high}" for low, high in each.exons) or NO_VALUE),
        is_common=False,
    ),
    "status": _gene_column(
        "With --splice or --best-per-locus: exact, variant, frameshift, stop, interrupted, split "
        "or partial.",
        _of_gene(attrgetter("status")),
        kind=str,
    ),
    "frameshifts": _gene_column(
        "The number of frameshifts in the gene.", _of_gene(lambda each: len(each.frameshifts))
    ),
    "stops": _gene_column(
        "The number of stop codons inside the gene.", _of_gene(lambda each: len(each.stops))
    ),
    "ties": _gene_column(
        "With --best-per-locus, the other alleles that fit the locus equally well. With --max-hits "
        "or --max-targets, up to 20 hits that are left out though they have the best score. Commas "
        "join them, and a dot stands for none.",
        _each(lambda each: ",".join((each.verdict and each.verdict.ties) or each.ties) or "."),
        kind=str,
        needs_options=("best_per_locus", "max_hits", "max_targets", "reciprocal"),
    ),
    "qframe": _special(
        "1, 2 or 3 if the query's codons start at its first, second or third base, and -1, -2 or "
        "-3 if at those of its reverse complement. It is 0 if the query is not translated.",
        _attribute("query_frame"),
    ),
    "tframe": _special(
        "The reading frame of the target, counted like qframe.", _attribute("target_frame")
    ),
    "qtitle": _text(
        "The whole header of the query.", _attribute("query.title"), needs_path=False, blank=None
    ),
    "ttitle": _text(
        "The whole header of the target.", _attribute("target.title"), needs_path=False
    ),
    "cigar": _text(
        "The alignment as runs of = (match), X (mismatch), I (only in the query), D (only in "
        "the target) and N (intron), as in SAM. It is * if the alignment is empty.",
        _each(lambda alignment: alignment.path.cigar or NO_VALUE),
    ),
    "transcript": _text(
        "A letter for each column, to turn the query into the target: M (match), R (replace), I "
        "(insert) or D (delete). So its D is a CIGAR's I.",
        _attribute("transcript"),
    ),
    "differences": _text(
        "The query's changes, at the target's positions: T5A for a replaced letter, 9del or "
        "9_11del for a deletion, and 12insGA for an insertion after 12. Commas join them, and a "
        "dot stands for none. Ambiguous columns are left out.",
        _differences,
        holds_letters=True,
    ),
    "qaln": _text(
        "The aligned query with its gaps. On the minus strand it is reverse-complemented.",
        _attribute("query_row"),
        holds_letters=True,
    ),
    "taln": _text(
        "The aligned target with its gaps.", _attribute("target_row"), holds_letters=True
    ),
    "lcs": _text(
        "The letters of the common subsequence or substring.",
        _attribute("subsequence"),
        is_common=False,
        holds_letters=True,
    ),
    "count": _special(
        "The number of optimal alignments.", _attribute("count"), needs_count=True, spell=all_digits
    ),
    "evalue": _special(
        "How many hits this good are expected by chance, to three significant digits.",
        _each(_evalue),
        kind=float,
        spell="{:g}".format,
    ),
    "bitscore": _special(
        "The score in bits, which can be compared between searches, to one decimal.",
        _each(lambda alignment: round(alignment.bitscore or 0, 1)),
        kind=float,
    ),
}


def _blast_position(side: str, end: int) -> Values:
    """On the minus strand, BLAST swaps the ends of a translated query, or else the target's."""

    def position(hit: Alignment) -> int:
        if side == "query":
            return one_based(hit.query_span)[end != (hit.query_frame < 0)]
        return one_based(hit.target_span)[end != (_blast_strand(hit) == "minus")]

    return _each(position)


def _blast_strand(hit: Alignment) -> str:
    is_minus = hit.target_frame < 0 or (hit.strand == "-" and not hit.query_frame)
    return "minus" if is_minus else "plus"


def _blast_strands(hits: Sequence[Alignment], method: MethodDescription) -> list[str]:
    return [_blast_strand(hit) if method.alphabet.has_strands else "N/A" for hit in hits]


def _blast_cover(hits: Sequence[Alignment]) -> int:
    """Of the query by all of these. BLAST rounds it, but never up to 100."""
    covered = reached = 0
    for start, end in sorted(hit.query_span for hit in hits):
        covered += max(end - max(start, reached), 0)
        reached = max(reached, end)
    percent = 100 * covered / (hits[0].query.full_length or 1)
    return int(percent + 0.5 * (percent < 99))


def _covers_by_target(hits: Sequence[Alignment], method: MethodDescription) -> list[int]:
    """A batch has all the hits of a query."""
    pair_of, pairs = attrgetter("query.key", "target.name"), defaultdict(list)
    for hit in hits:
        pairs[pair_of(hit)].append(hit)
    covers = {pair: _blast_cover(own) for pair, own in pairs.items()}
    return [covers[pair_of(hit)] for hit in hits]


def _literal_identity(hit: Alignment) -> float:
    return rounded_share(100 * hit.path.matches / (hit.path.length or 1), 3)


_blast = partial(Column, is_common=False)
BLAST_COLUMNS = {
    "qseqid": _special(
        "BLAST's name for query.",
        _each(lambda hit: "_".join(hit.query.name.split())),
        kind=str,
        blank=None,
    ),
    "sseqid": _special(
        "BLAST's name for target.",
        _each(lambda hit: "_".join(hit.target.name.split())),
        kind=str,
        blank='"*"',
    ),
    "pident": _blast(
        "The equal letters as a percentage of all columns, to three decimals.",
        _each(_literal_identity),
        kind=float,
        spell="{:.3f}".format,
    ),
    "mismatch": _blast(
        "The columns with two different letters, also where one is N.",
        _attribute("path.mismatches"),
    ),
    "gapopen": _blast("BLAST's name for gap_opens.", _attribute("path.gap_opens")),
    "sstart": _blast(
        "The target's position where the alignment starts. On the minus strand it is above send.",
        _blast_position("target", 0),
    ),
    "send": _blast(
        "The target's position at the end of the alignment.", _blast_position("target", 1)
    ),
    "slen": _special("BLAST's name for tlen.", _attribute("target.full_length")),
    "qcovs": _blast(
        "The whole percentage of the query that all its listed hits in this target span.",
        _covers_by_target,
    ),
    "qcovhsp": _blast(
        "The whole percentage of the query that this hit spans.",
        _each(lambda hit: _blast_cover([hit])),
    ),
    "stitle": _special("BLAST's name for ttitle.", _attribute("target.title"), kind=str),
    "sstrand": _special("plus or minus, or N/A if proteins are aligned.", _blast_strands, kind=str),
}
BLAST_COLUMNS |= {"qaccver": BLAST_COLUMNS["qseqid"], "saccver": BLAST_COLUMNS["sseqid"]}
COLUMNS |= BLAST_COLUMNS
# The names that BLAST shares with us, but gives another meaning.
_AMONG_BLAST_COLUMNS = {
    name: COLUMNS[name]._replace(values=_blast_position("query", end))
    for end, name in enumerate(("qstart", "qend"))
}


def columns_named(names: Sequence[str]) -> list[Column]:
    """Beside any name that only BLAST has, all mean what they do there."""
    meanings = COLUMNS if BLAST_COLUMNS.keys().isdisjoint(names) else COLUMNS | _AMONG_BLAST_COLUMNS
    return [meanings[name] for name in names]


def columns_with(*special: str) -> list[str]:
    """The columns that every alignment has, and the named ones that only some jobs give."""
    return [name for name, column in COLUMNS.items() if column.is_common or name in special]
