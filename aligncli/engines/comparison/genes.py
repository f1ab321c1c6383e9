"""The genes that each difference lies in, and what it does to them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, islice, pairwise

from aligncli.core.alphabets import reverse_complement
from aligncli.core.circles import split_span, split_span_or_point, wrapped
from aligncli.core.comparisons import MIXED, Consequence, Difference
from aligncli.core.features import GENE_KINDS, PEPTIDE_KINDS, STRUCTURAL_KINDS, Feature, Part
from aligncli.core.prefixes import common_prefix
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.proteins import (
    UNKNOWN_CHANGE,
    CodingSequence,
    Edit,
    starts_of,
    translated,
)
from aligncli.engines.comparison.spans import shared, size_of

_BIN, _SPLICE_SITE = 1024, 2  # in bases
_FLANK = 6  # the bases after a gene that may complete a new stop codon
_STOPS = "TAA", "TAG", "TGA"


class Gene:
    """A feature that is named in the `gene` column."""

    def __init__(self, feature: Feature, target: Record, genetic_code: int) -> None:
        self.feature, self.name, self._letters = feature, feature.name, target.letters
        self._code = feature.genetic_code or genetic_code
        self._is_circle = target.annotation.is_circle
        self.is_coding = feature.kind in ("CDS", *PEPTIDE_KINDS)
        self.parts = [
            Part(*span, strand)
            for start, end, strand in feature.parts
            for span in split_span(start, end, len(target.letters), strand)
        ]
        lengths = (end - start for start, end, _ in self.parts)
        self._offsets = list(accumulate(lengths, initial=-feature.phase))
        self._introns = [] if feature.is_trans_spliced else list(self._between_parts())

    @cached_property
    def spans(self) -> list[Span]:
        """The spans of its exons and introns."""
        return [part[:2] for part in (*self.parts, *self._introns)]

    @cached_property
    def letters(self) -> str:
        """Its spliced sequence on the coding strand, from its first whole codon."""
        return "".join(map(self._read, self.parts))[self.feature.phase :]

    @cached_property
    def coding(self) -> CodingSequence:
        """Its coding sequence. A mature peptide usually has no start codon of its own."""
        feature = self.feature
        exceptions = {
            edit.start // 3: residue
            for position, residue in feature.exceptions
            for edit in self._edits([(position, position + 1)], "N", 0)
        }
        is_whole = feature.kind == "CDS" or self.letters[:3] == "ATG" or self.letters[-3:] in _STOPS
        may_have_start = is_whole and not feature.lacks_start
        return CodingSequence(self.letters, self._code, may_have_start, exceptions, self._flank)

    def _read(self, part: Part) -> str:
        letters = self._letters[part.start : part.end]
        return letters if part.strand == "+" else reverse_complement(letters)

    def _flank(self, skipped: int) -> str:
        (start, end, strand), length = self.parts[-1], len(self._letters)
        first = end + skipped if strand == "+" else start - skipped - _FLANK
        spans = [(max(first, 0), max(first + _FLANK, 0))]
        if self._is_circle:
            spans = split_span(first, first + _FLANK, length, strand)
        return "".join(self._read(Part(*span, strand)) for span in spans)

    @property
    def is_open_reading_frame(self) -> bool:
        """Whether it reads as a protein from end to end."""
        length = self._offsets[-1]
        return (
            length >= tuning.SHORTEST_BARE_GENE
            and length % 3 == 0
            and "*" not in self.coding.protein[:-1]
        )

    def _between_parts(self) -> Iterator[Part]:
        for before, after in pairwise(self.parts):
            low, high = (before, after) if before.strand == "+" else (after, before)
            start, end = low.end, high.start
            if self._is_circle and high.end <= low.start:
                end += len(self._letters)
            if before.strand == after.strand:
                spans = split_span(start, end, len(self._letters))
                yield from (Part(*span, before.strand) for span in spans)

    def consequences(
        self, differences: Sequence[Difference], missing: Sequence[Span]
    ) -> Iterator[tuple[int, Consequence]]:
        """The consequences of some nearby differences, each with the index of its difference."""
        # Passing differences are applied together, and so are mixed SNVs. Each other one is applied
        # alone, so that it cannot change the consequence of one that passes.
        sure, mixed, alone = list[Edit](), dict[int, Edit](), list[list[Edit]]()
        last_gap: Difference | None = None
        for number, each in enumerate(differences):
            slices = self._slices(each)
            edits = list(self._edits(slices, each.alt, number))
            if outside := self._outside_codons(each, slices, edits):
                yield number, Consequence(self.name, *outside)
            elif each.passes:
                sure += edits
            elif each.filter == MIXED and each.type == "snv" and edits[0].start not in mixed:
                mixed |= {edit.start: edit for edit in edits}
            elif last_gap and _are_one_haplotype(last_gap, each):
                alone[-1] += edits
            else:
                alone.append(edits)
                last_gap = each
        for molecule in filter(None, (sure, list(mixed.values()), *alone)):
            for edit, change in self.coding.changes(molecule):
                if missing and edit.is_snv and self._lacks_codon(edit.start, missing):
                    change = UNKNOWN_CHANGE
                yield edit.number, Consequence(self.name, *change)

    def _slices(self, difference: Difference) -> list[Span]:
        """A difference's spans. An indel shifts right if it then misses the gene or deletes it."""
        start, end, length = difference.start, difference.end, len(self._letters)
        if difference.type not in ("insertion", "deletion"):
            return split_span(start, end, length) if end > length else [(start, end)]
        after = self._letters[end : end + _BIN]
        slide = len(common_prefix((difference.alt or difference.ref) + after, after))

        def is_plain(shift: int) -> bool:
            first, last = start + shift, end + shift
            if all(first <= low and high <= last for low, high, _ in self.parts):
                return True
            is_at_origin = first in (0, length) and len(self.parts) > 1
            return not (
                is_at_origin or any(low < last and first < high for low, high, _ in self.parts)
            )

        shift = next(filter(is_plain, range(slide + 1)), 0)
        return split_span_or_point(start + shift, end + shift, length)

    def _edits(self, slices: list[Span], letters: str, number: int) -> Iterator[Edit]:
        """A difference as edits of the spliced sequence.

        A replacement that changes the length and crosses an exon's edge counts as a deletion.
        """
        found, size, done = set(), size_of(slices), 0
        for start, end in slices:
            for (low, high, strand), offset in zip(self.parts, self._offsets, strict=False):
                first, last = max(start, low), min(end, high)
                if first > last or (first == last and start < end):
                    continue
                own = letters[done + first - start : done + last - start] if size else letters
                if last - first < size and len(letters) != size:
                    own = ""
                elif last - first == size:
                    own = letters
                overhang = end - last if strand == "+" else first - start
                first, last = (
                    (first - low, last - low) if strand == "+" else (high - last, high - first)
                )
                if offset + last > 0 and offset + first < self._offsets[-1]:
                    read = own if strand == "+" else reverse_complement(own)
                    overhang *= offset + last == self._offsets[-1]
                    found.add(Edit(max(offset + first, 0), offset + last, read, number, overhang))
            done += end - start
        return iter(found)

    def _outside_codons(
        self, difference: Difference, slices: list[Span], edits: list[Edit]
    ) -> tuple[str, str] | None:
        """The protein change and effect of a difference that is more than an edit of codons."""
        deleted = sum(edit.end - edit.start for edit in edits if not edit.letters)
        if deleted and deleted >= self._offsets[-1]:
            return "del" * self.is_coding, "transcript_ablation"
        touched = [
            (intron, start, end)
            for intron in self._introns
            for start, end in slices
            if intron.start < end and start < intron.end
        ]
        if not self.is_coding:
            return ("", "non_coding_transcript") if edits or touched else None
        for (low, high, strand), start, end in touched:
            sites = "splice_donor", "splice_acceptor"
            at_low, at_high = sites if strand == "+" else sites[::-1]
            if high - low >= tuning.SHORTEST_INTRON and start < low + _SPLICE_SITE:
                return "", at_low
            if high - low >= tuning.SHORTEST_INTRON and end > high - _SPLICE_SITE:
                return "", at_high
        if 0 < deleted < difference.end - difference.start and not touched:
            first = min(edits).start // 3
            if first == 0:
                return f"{self.coding.protein[:1]}1?", "start_lost"
            last, protein = len(self.coding.protein), self.coding.protein
            if first + 1 < last:
                return f"{protein[first]}{first + 1}_{protein[-1]}{last}del", "stop_lost"
        return ("", "intron") if touched and not edits else None

    def _lacks_codon(self, place: int, missing: Sequence[Span]) -> bool:
        """Whether the sample lacks coverage of any base of the codon at this position."""
        first = place // 3 * 3
        for (low, high, strand), offset in zip(self.parts, self._offsets, strict=False):
            start, end = max(first - offset, 0), min(first + 3 - offset, high - low)
            span = (low + start, low + end) if strand == "+" else (high - end, high - start)
            if start < end and shared(missing, *span):
                return True
        return False


class Annotator:
    """The features of one target, ready to be looked up by position."""

    def __init__(self, target: Record, genetic_code: int) -> None:
        self._length, features = len(target.letters), target.annotation.features
        features = [each for each in features if any(start < end for start, end, _ in each.parts)]
        self.genes = [Gene(each, target, genetic_code) for each in features if each.kind == "CDS"]
        self._gene_bins: dict[int, list[Gene]] = defaultdict(list)
        for gene in self.genes:
            self._enter(gene)
        others = (each for each in features if each.kind in GENE_KINDS and each.kind != "CDS")
        for feature in sorted(others, key=lambda each: each.kind == "gene"):
            gene = Gene(feature, target, genetic_code)
            if feature.kind not in ("gene", "pseudogene") or not self._is_described(gene):
                # Plasmid maps call a coding sequence a gene.
                gene.is_coding = feature.kind == "gene" and gene.is_open_reading_frame
                self.genes.append(gene)
                self._enter(gene)
        for feature in features:
            if feature.kind in PEPTIDE_KINDS:
                self._enter(Gene(feature, target, genetic_code))
        self.landmarks = [
            each for each in features if each.kind not in (*GENE_KINDS, *STRUCTURAL_KINDS)
        ]
        self._landmark_bins = defaultdict(list)
        for feature in self.landmarks:
            for start, end, _ in feature.parts:
                for number in _bins([(start, end)]):
                    self._landmark_bins[number].append((start, end, feature.name))

    def _enter(self, gene: Gene) -> None:
        for number in _bins(gene.spans):
            self._gene_bins[number].append(gene)

    def _near(self, spans: Iterable[Span]) -> Iterable[Gene]:
        return dict.fromkeys(
            gene for each in _bins(spans) for gene in self._gene_bins.get(each, ())
        )

    def _is_described(self, gene: Gene) -> bool:
        """Whether a CDS or RNA feature starts within this gene, and so stands for it."""
        return any(
            any(low <= start and end <= high and own == strand for low, high, own in gene.parts)
            for other in self._near(gene.spans)
            for start, end, strand in other.parts[:1]
        )

    def annotate(self, differences: Sequence[Difference], missing: Sequence[Span]) -> None:
        """Gives the differences of one sample their consequences and features."""
        if not self.genes and not self.landmarks:
            return
        nearby: dict[Gene, list[Difference]] = defaultdict(list)
        for each in differences:
            spans = split_span_or_point(each.start, each.end, self._length)
            effect = ""
            if each.is_rearrangement:  # it affects only the genes at its breakpoints
                spans = [(edge, edge) for edge in (each.start, wrapped(each.end, self._length))]
                effect = "feature_truncation"
            for gene in self._near(spans):
                if each.is_range:
                    if _overlap(spans, gene.spans):
                        each.add(Consequence(gene.name, "", effect))
                elif not each.ref or _overlap(spans, gene.spans):
                    nearby[gene].append(each)
            if self.landmarks:
                near = (
                    one for number in _bins(spans) for one in self._landmark_bins.get(number, ())
                )
                names = (name for *span, name in near if _overlap(spans, [(span[0], span[1])]))
                each.features = tuple(dict.fromkeys(names))
        for gene in sorted(
            nearby, key=lambda each: (each.feature.kind in PEPTIDE_KINDS, min(each.parts))
        ):
            for number, consequence in gene.consequences(nearby[gene], missing):
                nearby[gene][number].add(consequence)


def genetic_code_of(targets: Iterable[Record]) -> int:
    """The standard code, unless another gives clearly more CDSs a start and no internal stop.

    Only the CDSs that name no genetic code count.
    """
    genes = (
        Gene(each, target, 1).letters
        for target in targets
        for each in target.annotation.features
        if each.kind == "CDS" and not (each.genetic_code or each.lacks_start)
    )
    tried = list(islice(genes, tuning.GENES_TRIED))

    def whole(code: int) -> int:
        started = (each for each in tried if each[:3] in starts_of(code))
        return sum(translated(each, code).find("*") in (len(each) // 3 - 1, -1) for each in started)

    best, most = 1, whole(1) if tried else 0
    for code in tuning.LIKELY_CODES if most < len(tried) else ():
        if (count := whole(code)) >= most + max(2, tuning.LEAST_CODE_LEAD * len(tried)):
            best, most = code, count
    return best


def _bins(spans: Iterable[Span]) -> Iterable[int]:
    return dict.fromkeys(
        number for start, end in spans for number in range(start // _BIN, end // _BIN + 1)
    )


def _overlap(spans: Sequence[Span], others: Sequence[Span]) -> bool:
    for start, end in spans:
        for low, high in others:
            if low < end and start < high:
                return True
    return False


def _are_one_haplotype(earlier: Difference, later: Difference) -> bool:
    """Two mixed gaps of one realigned window were counted on nearly the same reads."""
    return (
        earlier.filter == later.filter == MIXED
        and 0 < later.start - earlier.end <= tuning.PHASED_DISTANCE
        and abs(earlier.frequency - later.frequency) <= tuning.PHASED_FREQUENCY
        and abs(earlier.frequency + later.frequency - 1) > 2 * tuning.PHASED_FREQUENCY
    )
