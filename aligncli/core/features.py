"""The genes and other named stretches of a sequence, whichever file they came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

_NAMING_QUALIFIERS = "gene", "label", "locus_tag", "standard_name", "name", "product", "protein_id"
_LONGEST_NOTE_AS_NAME = 40

GENE_KINDS = "CDS", "gene", "pseudogene", "tRNA", "rRNA", "ncRNA", "tmRNA"
# These say nothing that the genes or the record itself do not.
STRUCTURAL_KINDS = "source", "region", "chromosome", "mRNA", "transcript", "exon", "intron"


class Part(NamedTuple):
    """A slice of the sequence, and the strand on which it is read."""

    start: int
    end: int
    strand: str


class Feature(NamedTuple):
    """One entry of an annotation."""

    kind: str  # as GenBank and GFF3 call it, such as CDS or promoter; a pseudogene is no CDS
    name: str
    parts: Sequence[Part]  # in the order in which they are read
    phase: int = 0  # the bases before the first whole codon
    genetic_code: int | None = None  # if the file names one

    @classmethod
    def of(
        cls, kind: str, name: str, parts: Sequence[Part], phase: int, said: Mapping[str, str]
    ) -> "Feature":
        """A feature with what its qualifiers say of its translation."""
        is_pseudogene = kind in ("CDS", "gene") and ("pseudo" in said or "pseudogene" in said)
        code = said.get("transl_table", "")
        # Commas join the names of overlapping features.
        name = " ".join(name.replace(",", " ").split()) or f"{kind}_{parts[0].start + 1}"
        kind = "pseudogene" if is_pseudogene else kind
        return cls(kind, name, parts, phase, int(code) if code.isdecimal() else None)


def biopython_features(parsed: Iterable[Any]) -> Iterator[Feature]:
    """Those of Biopython's `SeqFeature`s that lie wholly on their own record."""
    for each in parsed:
        places = each.location.parts if each.location else ()
        if not places or any(
            place.ref or not isinstance(place.start, int) or not isinstance(place.end, int)
            for place in places
        ):
            continue
        said = {
            key: str(value[0] if isinstance(value, list) and value else value)
            for key, value in each.qualifiers.items()
        }
        names = [said[key] for key in _NAMING_QUALIFIERS if said.get(key)]
        if len(said.get("note", "")) <= _LONGEST_NOTE_AS_NAME:
            names.append(said.get("note", ""))
        parts = [
            Part(int(one.start), int(one.end), "-" if one.strand == -1 else "+") for one in places
        ]
        phase = {"2": 1, "3": 2}.get(said.get("codon_start", ""), 0)
        yield Feature.of(each.type, names[0] if names else "", parts, phase, said)
