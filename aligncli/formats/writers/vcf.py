"""VCF 4.2, with the targets as the reference and a haploid sample for each query."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

from aligncli import __version__
from aligncli.core.alignments import Alignment
from aligncli.core.errors import DataError, UsageError, note
from aligncli.core.records import Reference
from aligncli.formats.method import Method
from aligncli.formats.writers.base import Style, Writer
from aligncli.formats.writers.names import REFERENCE_NAME, without_spaces
from aligncli.formats.writers.variants import Calls, Stretch, Variant

_DEFINITIONS = """\
##INFO=<ID=AC,Number=A,Type=Integer,Description="Samples with this allele">
##INFO=<ID=AN,Number=1,Type=Integer,Description="Samples with this allele or the reference's">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
"""
_FIXED_COLUMNS = "#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"


class _Contig:
    """One target, and what the samples show of it."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.parts: dict[tuple[int, int], int] = {}  # a hash of the letters of each that was seen
        self.calls: dict[str, list[Calls]] = defaultdict(list)  # by sample
        self.alleles: dict[Variant, tuple[int, str, str]] = {}  # POS, REF and ALT

    def add(self, sample: str, alignment: Alignment) -> None:
        """A haploid sample has one base in each place, so its first alignment there counts."""
        start, end = alignment.target_span
        if any(start < each.span[1] and each.span[0] < end for each in self.calls[sample]):
            return
        stretch = Stretch(alignment.target)
        self.calls[sample].append(calls := Calls(alignment, stretch))
        for variant in calls.variants:
            start, end = stretch.padded(variant)
            flanks = stretch.between(start, variant.start), stretch.between(variant.end, end)
            alleles = stretch.between(start, end), variant.letters.join(flanks)
            self.alleles[variant] = start + 1, *alleles

    def genotype(self, sample: str, variant: Variant) -> str:
        """1 for the variant, 0 for the reference, and a dot for anything else or nothing."""
        position, reference, _ = self.alleles[variant]
        start, end = position - 1, position - 1 + len(reference)
        if variant.start == end < self.length:  # the lack of an insertion shows on both its sides
            end += 1
        own = self.calls.get(sample, ())
        if any(variant in each.variants for each in own):
            return "1"
        return "0" if any(each.confirms(start, end) for each in own) else "."


class VcfWriter(Writer):
    """Writes each variant once, with a column for every query. So it waits for the last result."""

    is_joinable = False

    def __init__(self, method: Method, style: Style) -> None:
        if not method.alphabet.has_strands:
            raise UsageError("VCF is for DNA; use --columns query,target,differences")
        super().__init__(method, style)
        self._samples: dict[tuple[str, int], str] = {}  # by a query's name and letters
        self._taken: set[str] = set()
        self._contigs: dict[str, _Contig] = {}

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        """The header, and then the variants of each target in order of position."""
        deque(map(self.body, batches), 0)
        yield self.header(references) if self.style.header else ""
        for name, contig in self._contigs.items():
            yield "".join(self._lines(name, contig))

    def body(self, alignments: Sequence[Alignment]) -> str:
        """Takes note of the variants. No line is ready until all queries have been seen."""
        for alignment in alignments:
            sample, contig = self._sample(alignment), self._contig(alignment)
            if alignment.path.matches or alignment.path.mismatches:
                contig.add(sample, alignment)
        return ""

    def header(self, references: Iterable[Reference]) -> str:
        """The definitions, the contigs and the names of the samples."""
        contigs = (
            f"##contig=<ID={name},length={each.length}>\n" for name, each in self._contigs.items()
        )
        names = [*_FIXED_COLUMNS, *self._samples.values()] if self._samples else _FIXED_COLUMNS[:-1]
        opening = f"##fileformat=VCFv4.2\n##source=aligncli {__version__}\n"
        return "".join([opening, *contigs, _DEFINITIONS, "\t".join(names), "\n"])

    def _lines(self, name: str, contig: _Contig) -> Iterator[str]:
        for variant, (position, *alleles) in sorted(
            contig.alleles.items(), key=lambda item: item[1]
        ):
            genotypes = [contig.genotype(sample, variant) for sample in self._samples.values()]
            counts = f"AC={genotypes.count('1')};AN={len(genotypes) - genotypes.count('.')}"
            yield (
                "\t".join([name, str(position), ".", *alleles, ".", ".", counts, "GT", *genotypes])
                + "\n"
            )

    def _sample(self, alignment: Alignment) -> str:
        given, letters = alignment.query.key
        key = given, hash(letters)
        if key not in self._samples:
            name, copies = without_spaces(given), 1
            while name in self._taken:
                copies += 1
                name = f"{without_spaces(given)}_{copies}"
            if copies > 1:
                note(f"VCF needs unique samples, so another query {given} is called {name}")
            self._samples[key] = name
            self._taken.add(name)
        return self._samples[key]

    def _contig(self, alignment: Alignment) -> _Contig:
        target, name = alignment.target, without_spaces(alignment.target.name)
        if not REFERENCE_NAME.fullmatch(name):
            raise DataError(
                f"VCF cannot hold the target ID {target.name}: it must be printable ASCII, "
                "without commas, quotes or brackets; rename it"
            )
        contig = self._contigs.setdefault(name, _Contig(target.full_length))
        place, letters = target.span(0, len(target.letters)), hash(target.letters)
        if (
            contig.length != target.full_length
            or contig.parts.setdefault(place, letters) != letters
        ):
            raise DataError(f"VCF needs unique target IDs, but {name} is repeated")
        return contig
