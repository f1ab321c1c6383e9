"""The header and the lines of VCF 4.2, for haploid samples."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache

from aligncli import __version__
from aligncli.core.errors import DataError, note
from aligncli.core.records import Record
from aligncli.engines.variants.sites import DELETED, Site
from aligncli.formats.writers.base import REFERENCE_NAME, without_spaces

_DEFINITIONS = """\
##INFO=<ID=AC,Number=A,Type=Integer,Description="Samples with this allele">
##INFO=<ID=AN,Number=1,Type=Integer,Description="Samples with this allele or the reference's">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
"""
_FIXED_COLUMNS = "#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"


class SampleNames:
    """The names of a file's samples, each of which must be one word and its own."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def unique(self, given: str) -> str:
        """The name of one more sample."""
        name, copies = without_spaces(given), 1
        while name in self._taken:
            copies += 1
            name = f"{without_spaces(given)}_{copies}"
        if copies > 1:
            note(f"VCF needs unique samples, so another {given} is called {name}")
        self._taken.add(name)
        return name


def contig_name(target: Record) -> str:
    """The name of a target in VCF. Raises DataError if it can have none."""
    name = without_spaces(target.name)
    if not REFERENCE_NAME.fullmatch(name):
        raise DataError(
            f"VCF cannot hold the target ID {target.name}: it must be printable ASCII, "
            "without commas, quotes or brackets; rename it"
        )
    return name


def vcf_header(lengths: Mapping[str, int], samples: list[str], definitions: str = "") -> str:
    """The contigs with their lengths, the usual definitions and any more, and the samples."""
    contigs = (f"##contig=<ID={name},length={length}>\n" for name, length in lengths.items())
    names = [*_FIXED_COLUMNS, *samples] if samples else _FIXED_COLUMNS[:-1]
    opening = f"##fileformat=VCFv4.2\n##source=aligncli {__version__}\n"
    return "".join([opening, *contigs, definitions, _DEFINITIONS, "\t".join(names), "\n"])


def site_line(contig: str, site: Site, passed: str = ".") -> str:
    """The line of a site, with `passed` as its FILTER."""
    fields = _allele_fields(site.reference, tuple(site.alleles), passed)
    return f"{contig}\t{site.start + 1}\t.\t{fields}\n"


@lru_cache(maxsize=256)  # with few samples, most sites are alike
def _allele_fields(reference: str, alleles: tuple[str | None, ...], passed: str) -> str:
    counts = Counter(filter(None, alleles))
    others = sorted(counts.keys() - {reference}, key=lambda each: (each == DELETED, each))
    numbers = {each: str(number) for number, each in enumerate([reference, *others])}
    genotypes = [numbers[each] if each else "." for each in alleles]
    totals = f"AC={','.join(str(counts[each]) for each in others)};AN={counts.total()}"
    return "\t".join([reference, ",".join(others), ".", passed, totals, "GT", *genotypes])
