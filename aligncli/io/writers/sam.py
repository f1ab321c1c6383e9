"""SAM 1.6, with the targets as references."""

from collections.abc import Iterable, Iterator, Sequence

from aligncli import __version__
from aligncli.alignment import Alignment, Method
from aligncli.errors import DataError, UsageError
from aligncli.io.writers.base import Style, Writer, by_query
from aligncli.records import Record, Reference, reverse_complement
from aligncli.scoring.numbers import format_number

_UNMAPPED, _REVERSE, _SECONDARY = 4, 16, 256
_NO_QUALITY = 255
_LONGEST_QUERY_NAME = 254
_LARGEST_INTEGER = 2**31 - 1


def score_tags(alignment: Alignment, method: Method) -> str:
    """The tags that SAM and PAF share. AS must be a whole number, and higher must be better."""
    score = -alignment.score if method.measure == "distance" else alignment.score
    fits = score == int(score) and abs(score) <= _LARGEST_INTEGER
    tags = f"AS:i:{int(score)}" if fits else f"as:f:{format_number(score)}"
    if alignment.evalue is not None:
        tags += f"\tev:f:{alignment.evalue:.3g}\tbs:f:{alignment.bitscore:.1f}"
    return tags


class SamWriter(Writer):
    needs_references = True
    shows_misses = True

    def __init__(self, method: Method, style: Style) -> None:
        if method.alphabet.name == "text":
            raise UsageError("SAM cannot hold text; use -f paf or -f tsv")
        super().__init__(method, style)
        self._is_dna = method.alphabet.name == "dna"
        self._best = min if method.measure == "distance" else max

    def header(self, references: Iterable[Reference]) -> str:
        lines = ["@HD\tVN:1.6\tSO:unsorted\tGO:query\n"]
        seen = set()
        for name, length in references:
            if name in seen:
                raise DataError(f"SAM needs unique target IDs, but {name} is repeated")
            if name in ("*", "="):
                raise DataError(f"SAM cannot have a target named {name}; rename it")
            seen.add(name)
            if length:
                lines.append(f"@SQ\tSN:{name}\tLN:{length}\n")
        return "".join(lines) + f"@PG\tID:aligncli\tPN:aligncli\tVN:{__version__}\n"

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        return super().text(_with_whole_queries(batches), references)

    def body(self, alignments: Sequence[Alignment]) -> str:
        lines = []
        for query, group in by_query(alignments):
            _check_name(query)
            mapped = [each for each in group if each.path.matches or each.path.mismatches]
            if len(mapped) == 1:
                lines.append(self._line(mapped[0], True))
            elif mapped:
                primary = self._best(mapped, key=lambda each: each.score)
                lines += [self._line(each, each is primary) for each in mapped]
            else:
                letters = self._spelt(query.letters) or "*"
                lines.append(f"{query.name}\t{_UNMAPPED}\t*\t0\t0\t*\t*\t0\t0\t{letters}\t*\n")
        return "".join(lines)

    def _line(self, alignment: Alignment, is_primary: bool) -> str:
        """Only the primary line carries the whole query, which may be a genome."""
        query, path = alignment.query, alignment.path
        is_minus = alignment.strand == "-"
        head, tail = path.query_start, len(query.letters) - path.query_end
        cigar = path.cigar
        if head or tail or query.before or query.after:
            before, after = (query.after, query.before) if is_minus else (query.before, query.after)
            if is_primary:
                cigar = _clipped(before, _clipped(head, cigar, tail, "S"), after, "H")
            else:
                cigar = _clipped(before + head, cigar, tail + after, "H")
        if is_primary:
            letters = reverse_complement(query.letters) if is_minus else query.letters
        else:
            letters = alignment.query_part
        flag = _REVERSE * is_minus + _SECONDARY * (not is_primary)
        position = alignment.target.before + path.target_start + 1
        return (
            f"{query.name}\t{flag}\t{alignment.target.name}\t{position}\t{_NO_QUALITY}\t{cigar}\t"
            f"*\t0\t0\t{self._spelt(letters)}\t*\t"
            f"NM:i:{self._differences(alignment, letters)}\t{score_tags(alignment, self.method)}\n"
        )

    def _spelt(self, letters: str) -> str:
        if self._is_dna:
            return letters.replace("U", "T").replace("u", "t")
        return letters.replace("*", "X")

    def _differences(self, alignment: Alignment, letters: str) -> int:
        """As samtools counts them: a code matches only itself, and N not even that."""
        path = alignment.path
        if not self._is_dna:
            return path.edits
        both = letters + alignment.target.letters[path.target_start : path.target_end]
        if not both.encode().translate(None, b"ACGTUacgtu"):
            return path.edits
        rows = map(self.method.alphabet.fold, (alignment.query_row, alignment.target_row))
        return sum(one != other or one == "N" for one, other in zip(*rows, strict=True))


def _clipped(head: int, cigar: str, tail: int, operation: str) -> str:
    opening, closing = (f"{length}{operation}" if length else "" for length in (head, tail))
    return opening + cigar + closing


def _check_name(query: Record) -> None:
    if query.name[0] == "@" or len(query.name.encode()) > _LONGEST_QUERY_NAME:
        raise DataError(
            f"SAM cannot hold the query ID {query.name}: it may not start with @, nor be longer "
            f"than {_LONGEST_QUERY_NAME} bytes; rename it, or use -f paf"
        )


def _with_whole_queries(batches: Iterable[Sequence[Alignment]]) -> Iterator[list[Alignment]]:
    """A query's primary line can be chosen only when all its results are in."""
    held: list[Alignment] = []
    for batch in filter(None, batches):
        start = len(batch)
        while start and batch[start - 1].query.key == batch[-1].query.key:
            start -= 1
        if start or (held and held[-1].query.key != batch[-1].query.key):
            yield [*held, *batch[:start]]
            held = []
        held += batch[start:]
    yield held
