"""The genes and other named stretches of a sequence, whichever file they came from."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from aligncli.core.errors import DataError

_GENE_NAMES = "gene", "label", "locus_tag", "standard_name", "name", "product", "protein_id"
# The qualifier `gene` of any other feature only says which gene it belongs to.
_OTHER_NAMES = "label", "standard_name", "name", "product", "operon"
_LONGEST_NOTE_AS_NAME = 40
_EXCEPTION = re.compile(r"pos:(.*?),\s*aa:(\w+)")
_POSITION = re.compile(r"\d{1,18}")

GENE_KINDS = "CDS", "gene", "pseudogene", "tRNA", "rRNA", "ncRNA", "tmRNA"
# The parts of a polyprotein, as GenBank and as GFF3 call them.
PEPTIDE_KINDS = (
    *("mat_peptide", "sig_peptide", "transit_peptide", "propeptide"),
    *("mature_protein_region", "mature_protein_region_of_CDS", "signal_peptide"),
    *("signal_peptide_region_of_CDS", "transit_peptide_region_of_CDS", "propeptide_region_of_CDS"),
)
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
    lacks_start: bool = False  # whether it is partial at its 5' end
    is_trans_spliced: bool = False
    # The codons that are read against the code: a base of each, and its residue.
    exceptions: Sequence[tuple[int, str]] = ()

    @classmethod
    def of(
        cls, kind: str, name: str, parts: Sequence[Part], phase: int, said: Mapping[str, str]
    ) -> "Feature":
        """A feature with what its qualifiers say of its translation. May raise ValueError."""
        is_pseudogene = kind in ("CDS", "gene") and ("pseudo" in said or "pseudogene" in said)
        code = said.get("transl_table", "")
        if code.isdecimal() and len(code) > 2:
            raise ValueError(f"transl_table has {len(code):,} digits, and no genetic code has")
        return cls(
            "pseudogene" if is_pseudogene else kind,
            # Commas join the names of overlapping features.
            " ".join(name.replace(",", " ").split()) or f"{kind}_{parts[0].start + 1}",
            parts,
            phase,
            int(code) if code.isdecimal() else None,
            lacks_start=phase > 0,
            is_trans_spliced="trans_splicing" in said or "trans-splic" in said.get("exception", ""),
            exceptions=list(_exceptions(said.get("transl_except", ""))),
        )


def _exceptions(said: str) -> Iterator[tuple[int, str]]:
    for place, residue in _EXCEPTION.findall(said):
        from Bio.SeqUtils import seq1

        if position := _POSITION.search(place):
            yield int(position[0]) - 1, "*" if residue == "TERM" else seq1(residue)


def biopython_features(parsed: Iterable[Any], place: str) -> Iterator[Feature]:
    """Those of Biopython's `SeqFeature`s that lie wholly on their own record, at `place`."""
    for each in parsed:
        places = each.location.parts if each.location else ()
        if not places or any(
            one.ref or not isinstance(one.start, int) or not isinstance(one.end, int)
            for one in places
        ):
            continue
        said = {
            key: str(value[0] if isinstance(value, list) and value else value)
            for key, value in each.qualifiers.items()
        }
        said["transl_except"] = str(each.qualifiers.get("transl_except", ""))  # which may repeat
        parts = [
            Part(int(one.start), int(one.end), "-" if one.strand == -1 else "+") for one in places
        ]
        phase = {"2": 1, "3": 2}.get(said.get("codon_start", ""), 0)
        try:
            feature = Feature.of(each.type, _name(each.type, said), parts, phase, said)
        except ValueError as error:
            raise DataError(
                f"{place}, the {each.type} at {parts[0].start + 1:,}: {error}"
            ) from error
        five_prime = places[0].end if parts[0].strand == "-" else places[0].start
        yield feature._replace(lacks_start=feature.lacks_start or str(five_prime)[0] in "<>")


def _name(kind: str, said: Mapping[str, str]) -> str:
    is_gene = kind in (*GENE_KINDS, *STRUCTURAL_KINDS)
    names = [said.get(key, "") for key in (_GENE_NAMES if is_gene else _OTHER_NAMES)]
    names += [said.get("note", "")] * (len(said.get("note", "")) <= _LONGEST_NOTE_AS_NAME)
    names += (f"{said[key]} {kind}" for key in ("gene", "locus_tag") if said.get(key))
    return next(filter(None, names), "")
