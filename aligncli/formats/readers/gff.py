"""Genes in GFF3 or GTF."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple
from urllib.parse import unquote

from aligncli.core.alphabets import reverse_complement
from aligncli.core.errors import DataError
from aligncli.core.features import GENE_KINDS, STRUCTURAL_KINDS, Feature, Part
from aligncli.core.records import Annotation
from aligncli.formats.readers.streams import display_name, read_lines
from aligncli.runtime.memory import Memory

_COLUMNS, _MOST_DIGITS = 9, 18
_BYTES_PER_ROW, _BYTES_PER_CHARACTER = 1200, 6
_PHASES = {"0": 0, "1": 1, "2": 2, ".": 0}
_STOPS = "TAA", "TAG", "TGA"
_GTF_OPENING = re.compile(r'\s*[^\s=;]+ +[^=;]*(;|$)|\s*\w+ +"')
_GTF_ATTRIBUTE = re.compile(r'([^\s;]+) +(?:"([^"]*)"|([^\s;]+))')
_CODE_IN_A_COMMENT = re.compile(r"transl_table=(\d+)")  # as Prodigal gives it for each sequence
# In GTF, the rows of a transcript say these again.
_GTF_DETAILS = "start_codon", "Selenocysteine"


class Row(NamedTuple):
    """One line."""

    place: str
    kind: str
    part: Part
    phase: int
    attributes: dict[str, str]

    @property
    def parents(self) -> list[str]:
        """The IDs that it belongs to, or one that is empty."""
        return self.attributes.get("Parent", "").split(",")


def read_gff(path: str, memory: Memory) -> dict[str, list[Row]]:
    """The rows of each sequence, by its ID."""
    name, found = display_name(path), defaultdict(list)
    lines = takewhile(lambda line: not line.startswith(("##FASTA", ">")), read_lines(path))
    inherited, size = dict[str, str](), 0
    for number, line in enumerate(lines, 1):
        if line.startswith("#") and (code := _CODE_IN_A_COMMENT.search(line)):
            inherited = {"transl_table": code[1]}
        if line.strip() and not line.startswith("#"):
            size += _BYTES_PER_ROW + _BYTES_PER_CHARACTER * len(line)
            memory.require(size, f"{name}, line {number}: holding the features")
            sequence, row = _row(line.split("\t"), f"{name}, line {number}", inherited)
            found[sequence].append(row)
    if not found:
        raise DataError(f"{name}: there are no features in it")
    return found


def _row(cells: list[str], place: str, inherited: dict[str, str]) -> tuple[str, Row]:
    if len(cells) < _COLUMNS:
        raise DataError(
            f"{place}: GFF3 has {_COLUMNS} columns between tabs, and here are {len(cells)}"
        )
    sequence, _, kind, start, end, _, strand, phase, attributes = cells[:_COLUMNS]
    if (digits := max(len(start), len(end))) > _MOST_DIGITS:
        raise DataError(f"{place}: a position has {digits:,} characters")
    if not (start.isdecimal() and end.isdecimal() and 0 < int(start) <= int(end)):
        raise DataError(f"{place}: {start} to {end} is no range of positions counted from 1")
    if strand not in ("+", "-", ".", "?"):
        raise DataError(f"{place}: the strand must be +, - or a dot, not {strand[:20]!r}")
    if phase not in _PHASES:
        raise DataError(f"{place}: the phase must be 0, 1 or 2, not {phase}")
    if _GTF_OPENING.match(attributes):
        said = _as_gff3(
            kind, {key: one or other for key, one, other in _GTF_ATTRIBUTE.findall(attributes)}
        )
    else:
        pairs = (each.strip().partition("=") for each in attributes.split(";"))
        said = {key: unquote(value).strip('"') for key, _, value in pairs}
    part = Part(int(start) - 1, int(end), "-" if strand == "-" else "+")
    return unquote(sequence), Row(place, kind, part, _PHASES[phase], inherited | said)


def _as_gff3(kind: str, said: dict[str, str]) -> dict[str, str]:
    """GTF's attributes, with a Parent and a name."""
    gene = said.get("gene_name") or said.get("gene") or said.get("gene_id", "")
    transcript = said.get("transcript_id") or said.get("gene_id", "")
    return said | {"gene": gene} | ({"Parent": transcript} if kind in ("CDS", "stop_codon") else {})


def annotation_of(rows: list[Row], letters: str, is_circle: bool) -> Annotation:
    """The features that the rows of one sequence make. Its letters are in upper case."""
    by_id = {row.attributes["ID"]: row for row in rows if "ID" in row.attributes}
    is_circle |= any(row.attributes.get("Is_circular") == "true" for row in rows)
    turn, features = len(letters) * is_circle, []
    groups = list(_grouped(rows, letters, turn))
    siblings = Counter(members[0].parents[0] for members in groups if members[0].kind == "CDS")
    for members in groups:
        first, said = members[0], members[0].attributes
        has_siblings = first.kind == "CDS" and first.parents[0] and siblings[first.parents[0]] > 1
        name = (said.get("Name") if has_siblings else "") or _name(first, by_id)
        try:
            feature = Feature.of(first.kind, name, _parts(members), first.phase, said)
        except ValueError as error:
            raise DataError(f"{first.place}: {error}") from error
        is_minus = first.part.strand == "-"
        lacks_start = (
            ("end_range" if is_minus else "start_range") in said
            or said.get("partial", "").startswith("1", is_minus)  # Prodigal's digit for each side
            or "cds_start_NF" in said.get("tag", "")
        )
        features.append(feature._replace(lacks_start=feature.lacks_start or lacks_start))
    return Annotation(is_circle, features)


def _parts(members: list[Row]) -> list[Part]:
    """GTF's stop codon goes on from its CDS."""
    parts: list[Part] = []
    for row in members:
        start, end, strand = row.part
        if row.kind == "stop_codon" and start <= parts[-1].end and parts[-1].start <= end:
            parts[-1] = Part(min(start, parts[-1].start), max(end, parts[-1].end), strand)
        else:
            parts.append(row.part)
    return parts


def _grouped(rows: list[Row], letters: str, turn: int) -> Iterator[list[Row]]:
    """The rows of each feature, in the order in which they are read.

    Those of one feature share an ID. But many programs give each row of a CDS its own, or none, so
    such rows are joined by their transcript as far as they make one protein.
    """
    sizes = Counter(row.attributes.get("ID") for row in rows)
    groups: dict[tuple[str, object], list[Row]] = defaultdict(list)
    stops: dict[str, list[Row]] = defaultdict(list)
    for number, row in enumerate(rows):
        own = row.attributes.get("ID")
        if row.kind == "stop_codon":
            stops[row.parents[0]].append(row)
        elif row.kind == "CDS" and row.parents[0] and (not own or sizes[own] == 1):
            for parent in row.parents:
                groups["transcript", (parent, row.part.strand)].append(row)
        elif row.kind not in _GTF_DETAILS:
            groups[row.kind, own or number].append(row)
    for (kind, _), members in groups.items():
        members = _in_order(members, turn)
        proteins = list(_proteins(members, letters)) if kind == "transcript" else [members]
        if kind == "transcript" and (own_stops := stops.get(members[0].parents[0])):
            proteins[-1] += _in_order(own_stops, turn)
        yield from proteins


def _in_order(rows: list[Row], turn: int) -> list[Row]:
    """`turn` is the length of a circle, on which parts over half of it apart meet at the origin."""
    if all(row.attributes.get("part", "").partition("/")[0].isdecimal() for row in rows):
        return sorted(rows, key=lambda row: row.attributes["part"].partition("/")[0].zfill(9))
    is_trans_spliced = "trans-splic" in rows[0].attributes.get("exception", "")
    if is_trans_spliced or len({row.part.strand for row in rows}) > 1:
        return rows
    rows = sorted(rows, key=lambda row: row.part, reverse=rows[0].part.strand == "-")
    for index, (one, other) in enumerate(pairwise(row.part for row in rows), 1):
        if turn and 2 * (max(one.start, other.start) - min(one.end, other.end)) > turn:
            return rows[index:] + rows[:index]
    return rows


def _proteins(rows: list[Row], letters: str) -> Iterator[list[Row]]:
    """A new protein begins after a stop, or further within a row than a ribosome slips."""
    protein, bases = list[Row](), ""
    for row in rows:
        start, end, strand = row.part
        if protein:
            overlap = min(end, protein[-1].part.end) - max(start, protein[-1].part.start)
            is_whole = (len(bases) - protein[0].phase) % 3 == 0 and bases[-3:] in _STOPS
            if is_whole or overlap > 2:
                yield protein
                protein, bases = [], ""
        protein.append(row)
        bases += letters[start:end] if strand == "+" else reverse_complement(letters[start:end])
    yield protein


def _name(row: Row, by_id: dict[str, Row]) -> str:
    """The symbol of its gene if there is one. A CDS's own name is often just an accession."""
    own = row.attributes
    if row.kind not in (*GENE_KINDS, *STRUCTURAL_KINDS):
        names = [own.get(key) for key in ("Name", "label", "standard_name", "product", "operon")]
        names += (f"{own[key]} {row.kind}" for key in ("gene", "locus_tag") if own.get(key))
        return next(filter(None, names), own.get("ID", ""))
    family = [row]
    while len(family) < 3 and "gene" not in family[-1].kind:
        above = by_id.get(family[-1].parents[0])
        if not above or above.kind in ("operon", "region", "chromosome", "contig"):
            break
        family.append(above)
    top = family[-1].attributes
    is_symbol = own.get("Name") != own.get("protein_id") and len(family) < 3
    choices = (
        own.get("gene") or own.get("gene_name"),
        is_symbol and own.get("Name"),
        len(family) > 1 and (top.get("gene") or top.get("gene_name") or top.get("Name")),
        *map(own.get, ("locus_tag", "label", "Name", "product")),
        top.get("ID"),
    )
    return next((name for name in choices if name), "")
