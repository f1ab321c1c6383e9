"""SAM 1.6, with the targets as references."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import filterfalse, groupby

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.errors import DataError, LimitedNotes, UsageError, note
from aligncli.core.paths import Path, path_of_cigar, path_of_steps
from aligncli.core.records import Record, Reference
from aligncli.core.version import __version__
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Style, Writer, reference_name, without_spaces
from aligncli.scoring.numbers import format_number

_UNMAPPED, _REVERSE, _SECONDARY, _SUPPLEMENTARY = 4, 16, 256, 2048
_NO_QUALITY = "255"
_LARGEST_INTEGER = 2**31 - 1
_LONGEST_NAME, _PLAIN_NAME_BYTES = 254, bytes(range(ord("!"), ord("~") + 1)).translate(None, b"@*?")
_CLIPS = re.compile(r"((?:\d+[HS])*)(.*?\D)((?:\d+[HS])*)")
_MOST_OTHER_PIECES = 100  # or a genome in many pieces would take their square
# The pattern of the specification.
_QUERY_NAME = re.compile(r"(?!\*\Z)[!-?A-~]{1,254}")


@lru_cache(maxsize=4096)  # reads have few different figures
def shared_tags(edits: int, merit: float, evalue: float | None, bitscore: float | None) -> str:
    """The tags that SAM and PAF share. AS must be a whole number, and higher must be better."""
    fits = merit == int(merit) and abs(merit) <= _LARGEST_INTEGER
    score = f"AS:i:{int(merit)}" if fits else f"as:f:{format_number(merit)}"
    statistics = "" if evalue is None else f"\tev:f:{evalue:.3g}\tbs:f:{bitscore:.1f}"
    return f"NM:i:{edits}\t{score}{statistics}"


def relative_strand_tag(alignment: Alignment) -> str:
    """Whether a query with introns reads as its transcript does, in minimap2's tag."""
    if "N" not in alignment.path.cigar:
        return ""
    return f"\tts:A:{'+' if alignment.transcript_strand == alignment.strand else '-'}"


class SamWriter(Writer):
    """Writes SAM. Each query name has one primary line, however many records bear it."""

    needs_references = True
    shows_misses = True
    joins_names = True

    def __init__(
        self, method: MethodDescription, style: Style, read_groups: str = "", own_group: str = ""
    ) -> None:
        """The last two are lines of the header, and a tag for every other line."""
        if method.alphabet.is_text:
            raise UsageError("SAM cannot hold text; use -f paf or -f tsv")
        if method.genetic_code:
            raise UsageError("SAM cannot hold translated alignments; use -f paf or -f tsv")
        super().__init__(method, style)
        self._is_dna, self._sign = method.alphabet.has_strands, method.sign
        self._read_groups, self._own_group = read_groups, own_group
        self._written_names = set[str]()
        self._mismatch_string = native.mismatch_string  # looked up once, as that is slow
        self._notes = LimitedNotes()
        if not self._is_dna:
            note(
                "SAM is made for DNA, so samtools and BAM turn most amino acids into N; "
                "-f tsv and -f paf suit protein"
            )

    def header(self, references: Iterable[Reference]) -> str:
        """The header, with an @SQ line for each target that has letters."""
        lines = ["@HD\tVN:1.6\tSO:unsorted\n"]
        seen = set()
        for given, length, is_circle in references:
            name = reference_name(given, "SAM")
            if name in seen:
                raise DataError(f"SAM needs unique target IDs, but {name} is repeated")
            if length > _LARGEST_INTEGER:
                raise DataError(
                    f"SAM cannot hold the target {name}, which is longer than "
                    f"{_LARGEST_INTEGER:,} letters; use -f paf"
                )
            seen.add(name)
            if length:
                topology = "\tTP:circular" if is_circle else ""
                lines.append(f"@SQ\tSN:{name}\tLN:{length}{topology}\n")
        return (
            "".join(lines)
            + self._read_groups
            + f"@PG\tID:aligncli\tPN:aligncli\tVN:{__version__}\n"
        )

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        """The whole output, from batches that are cut anew between query names."""
        return super().text(_with_whole_names(batches), references)

    def body(self, alignments: Sequence[Alignment]) -> str:
        """The lines of a batch that holds all the neighbouring results of its names."""
        names = _query_names(alignments)
        primaries = self._primaries(names, alignments)
        sequences = {side.letters for each in alignments for side in (each.query, each.target)}
        is_plain = self._is_dna and not "".join(sequences).encode().translate(None, b"ACGTacgt")
        lines = []
        for name, alignment in zip(names, alignments, strict=True):
            is_primary = primaries.get(name) is alignment
            if alignment.path.matches or alignment.path.mismatches:
                lines.append(self._line(name, alignment, is_primary, is_plain))
            elif is_primary:
                lines.append(self._unmapped_line(name, alignment.query.as_given))
        if self.method.has_pieces:
            lines = [line[:-1] + self._own_group + "\n" for line in _with_other_pieces(lines)]
        return "".join(lines)

    def _primaries(self, names: list[str], alignments: Sequence[Alignment]) -> dict[str, Alignment]:
        """For each new name, the best of the first results that follow each other under it."""
        written = self._written_names
        primaries: dict[str, Alignment] = {}
        previous, is_new = None, False
        for name, alignment in zip(names, alignments, strict=True):
            if name != previous:
                previous, is_new = name, name not in primaries and name not in written
                if is_new:
                    primaries[name] = alignment
                else:
                    self._note_repeat(name)
            elif is_new:
                if alignment.query.key != primaries[name].query.key:
                    self._note_repeat(name)
                primaries[name] = max(primaries[name], alignment, key=self._merit)
        self._written_names.update(primaries)
        return primaries

    def _merit(self, hit: Alignment) -> float:
        return self._sign * hit.score if hit.path.matches or hit.path.mismatches else -math.inf

    def _note_repeat(self, name: str) -> None:
        self._notes.note(
            "repeated",
            f"several queries are named {name}, and SAM allows one primary line for a name; "
            "the others are secondary, or left out if they are unmapped",
        )

    def _unmapped_line(self, name: str, query: Record) -> str:
        letters, qualities = self._as_seq(query.letters) or "*", query.qualities or "*"
        return f"{name}\t{_UNMAPPED}\t*\t0\t0\t*\t*\t0\t0\t{letters}\t{qualities}\n"

    def _line(self, name: str, hit: Alignment, is_primary: bool, is_plain: bool) -> str:
        """A mapped result. `is_plain` says that its batch has no letters but A, C, G and T."""
        query, target = hit.query, hit.target
        head, query_end, target_start, target_end, cigar = hit.path[:5]
        letters, qualities, tail = query.letters, query.qualities, len(query.letters) - query_end
        before, after, strand, _ = query.view
        ahead, behind = query.view.flanks if before or after else (0, 0)
        flag = 0 if strand == target.view.strand else _REVERSE
        if not is_primary:  # only the primary line carries the whole query, which may be a genome
            flag += _SUPPLEMENTARY if self.method.has_pieces else _SECONDARY
            letters, qualities = letters[head:query_end], qualities[head:query_end]
            cigar = _clipped(ahead + head, cigar, tail + behind, "H")
        elif head or tail or ahead or behind:
            cigar = _clipped(ahead, _clipped(head, cigar, tail, "S"), behind, "H")
        start, _ = target.view.span(target_start, target_end, len(target.letters))
        path, covered = hit.path, target.letters[target_start:target_end]
        if not is_plain:
            path = self._as_samtools_has_it(hit)
            letters, covered = self._as_seq(letters), self._as_seq(covered)
        mismatches = self._mismatch_string(path.cigar, covered.upper())
        tags = shared_tags(
            path.mismatches + path.gaps, self._sign * hit.score, hit.evalue, hit.bitscore
        )
        if "N" in cigar:
            tags += f"\tXS:A:{hit.transcript_strand}{relative_strand_tag(hit)}"
        reference = reference_name(target.name, "SAM")
        return (
            f"{name}\t{flag}\t{reference}\t{start + 1}\t{_NO_QUALITY}\t{cigar}"
            f"\t*\t0\t0\t{letters}\t{qualities or '*'}\t{tags}\tMD:Z:{mismatches}\n"
        )

    def _as_seq(self, letters: str) -> str:
        if self._is_dna:
            return letters.replace("U", "T").replace("u", "t")
        return letters.replace("*", "X")

    def _as_samtools_has_it(self, alignment: Alignment) -> Path:
        """The path for NM and MD, in which a code matches only itself, and N not even that."""
        path = alignment.path
        both = alignment.query_part + alignment.target.letters[path.target_start : path.target_end]
        if not self._is_dna or not both.encode().translate(None, b"ACGTUacgtu"):
            return path
        rows = map(self.method.alphabet.fold, (alignment.query_row, alignment.target_row))
        steps = "".join(
            "D" if one == "-" else "I" if other == "-" else "=" if one == other != "N" else "X"
            for one, other in zip(*rows, strict=True)
        )
        with_introns = (
            steps[run.column : run.column + run.width] or "N" * (run.target_end - run.target_start)
            for run in path.blocks()
        )
        return path_of_steps("".join(with_introns))


def _with_other_pieces(lines: list[str]) -> Iterator[str]:
    """Each line of a split record lists the others in its SA tag, the primary one first."""
    for _, group in groupby(lines, lambda line: line[: line.index("\t")]):
        own = list(group)
        if len(own) == 1:
            yield own[0]
            continue
        entries: list[tuple[bool, int, str]] = []
        for _, flag, target, start, quality, cigar, *_, edits, _ in (
            each.split("\t", 12) for each in own
        ):
            strand, steps = "+-"[bool(int(flag) & _REVERSE)], _short_cigar(cigar)
            entry = f"{target},{start},{strand},{steps},{quality},{edits.removeprefix('NM:i:')};"
            entries.append((int(flag) >= _SUPPLEMENTARY, len(entries), entry))
        entries.sort()
        for index, line in enumerate(own):
            others = [entry for _, number, entry in entries if number != index]
            yield f"{line[:-1]}\tSA:Z:{''.join(others[:_MOST_OTHER_PIECES])}\n"


def _short_cigar(cigar: str) -> str:
    """A CIGAR with the same clips and lengths, and at most one gap, as minimap2 has it in SA."""
    head, middle, tail = _CLIPS.fullmatch(cigar).groups()  # type: ignore[union-attr]
    path = path_of_cigar(middle)
    gain = path.query_end - path.target_end
    steps = f"{min(path.query_end, path.target_end)}M" + f"{abs(gain)}{'DI'[gain > 0]}" * bool(gain)
    return head.replace("H", "S") + steps + tail.replace("H", "S")


def _clipped(head: int, cigar: str, tail: int, operation: str) -> str:
    opening = f"{head}{operation}" if head else ""
    closing = f"{tail}{operation}" if tail else ""
    return opening + cigar + closing


def _query_name(alignment: Alignment) -> str:
    return without_spaces(alignment.query.name)


def _query_names(alignments: Sequence[Alignment]) -> list[str]:
    """The QNAME of each result. The usual batch passes its check in one step."""
    names = [each.query.name for each in alignments]
    is_plain = not "".join(names).encode(errors="replace").translate(None, _PLAIN_NAME_BYTES)
    if is_plain and all(names) and max(map(len, names), default=0) <= _LONGEST_NAME:
        return names
    names = list(map(without_spaces, names))
    for name in filterfalse(_QUERY_NAME.fullmatch, names):
        raise DataError(
            f"SAM cannot hold the query ID {name}: it must be at most 254 printable ASCII "
            "characters, with no @, and not a lone *; rename it, or use -f paf"
        )
    return names


def _with_whole_names(batches: Iterable[Sequence[Alignment]]) -> Iterator[list[Alignment]]:
    """A primary line can be chosen only when the next result has another name."""
    held: list[Alignment] = []
    for batch in filter(None, batches):
        start, last_name = len(batch), _query_name(batch[-1])
        while start and _query_name(batch[start - 1]) == last_name:
            start -= 1
        if start or (held and _query_name(held[-1]) != last_name):
            yield [*held, *batch[:start]]
            held = []
        held += batch[start:]
    yield held
