"""From records to a multiple alignment: choosing the method and its guide tree."""

from collections.abc import Sequence
from dataclasses import dataclass

from aligncli.errors import UsageError, note
from aligncli.msa.accurate import align_accurately, is_affordable
from aligncli.msa.clustering import guide_tree
from aligncli.msa.direction import reversed_records
from aligncli.msa.exact import align_exactly
from aligncli.msa.fast import add_to_alignment, align_fast
from aligncli.msa.rows import encode_row, spell
from aligncli.msa.tree import GuideTree
from aligncli.multiple_alignment import MultipleAlignment
from aligncli.records import Record
from aligncli.scoring.alphabets import Alphabet
from aligncli.scoring.scheme import ScoringOptions


@dataclass(frozen=True)
class MultipleAligner:
    alphabet: Alphabet
    scoring: ScoringOptions
    method: str = "auto"
    tree_method: str | None = None
    threads: int = 1

    def __post_init__(self) -> None:
        if self.alphabet.name == "text":
            raise UsageError("msa aligns dna, RNA or protein, and this input is text")
        if self.method == "accurate" and self.scoring != ScoringOptions():
            raise UsageError(
                "--method accurate works with probabilities, not scores; "
                "leave out the scoring options, or use --method fast"
            )

    def align(
        self, records: Sequence[Record], tree: GuideTree | None = None
    ) -> tuple[MultipleAlignment, GuideTree]:
        sequences = [self.alphabet.encode(record.letters) for record in records]
        method = self._method_for(sequences)
        if method == "exact":  # first, so that a refusal comes at once
            rows = align_exactly(sequences, self.scoring.scheme(self.alphabet))
            return self._spelt(records, rows, method), tree or self._tree(sequences)
        if method == "fast":
            tree = tree or self._tree(sequences)
            rows = align_fast(sequences, self.alphabet, self.scoring, tree, self.threads)
        else:
            if self.tree_method:
                tree = tree or self._tree(sequences)
            rows, tree = align_accurately(sequences, self.alphabet, tree, self.threads)
        return self._spelt(records, rows, method), tree

    def join(
        self, existing: MultipleAlignment, additions: Sequence[MultipleAlignment]
    ) -> MultipleAlignment:
        """The columns of each alignment stay together."""
        parts = [existing, *additions]
        first, *groups = ([encode_row(row, self.alphabet) for row in part.rows] for part in parts)
        rows = add_to_alignment(first, groups, self.alphabet, self.scoring, self.threads)
        return self._spelt([record for part in parts for record in part.records], rows, "fast")

    def _method_for(self, sequences: Sequence[bytes]) -> str:
        if self.method != "auto":
            return self.method
        has_scores = self.scoring != ScoringOptions()
        return "accurate" if not has_scores and is_affordable(list(map(len, sequences))) else "fast"

    def _tree(self, sequences: list[bytes]) -> GuideTree:
        return guide_tree(sequences, self.alphabet, self.tree_method, self.threads)

    def _spelt(
        self, records: Sequence[Record], rows: Sequence[bytes], method: str
    ) -> MultipleAlignment:
        spelt = [spell(row, record.letters) for row, record in zip(rows, records, strict=True)]
        return MultipleAlignment(records, spelt, self.alphabet, method)


def adjust_direction(records: Sequence[Record], alphabet: Alphabet, fixed: int = 0) -> list[Record]:
    """Flips the records on the other strand, apart from the first `fixed`, and says which."""
    if alphabet.name != "dna":
        raise UsageError(f"--adjust-direction is for dna, and this input is {alphabet.name}")
    adjusted = list(records)
    flipped = [index for index in reversed_records(records) if index >= fixed]
    for index in flipped:
        adjusted[index] = record = records[index].reverse_complement()
        record.description = f"(reverse complement) {record.description}".rstrip()
    if flipped:
        note(f"reverse-complemented {', '.join(records[index].name for index in flipped)}")
    return adjusted
