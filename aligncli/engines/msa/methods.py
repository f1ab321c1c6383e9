"""From records to a multiple alignment: choosing the method and its guide tree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.records import Record
from aligncli.core.trees import GuideTree
from aligncli.engines.context.models import BUILTIN
from aligncli.engines.msa import tuning
from aligncli.engines.msa.accurate import align_accurately, is_affordable
from aligncli.engines.msa.backbone import align_around_backbone, choose_backbone
from aligncli.engines.msa.clustering import tree_for
from aligncli.engines.msa.distances import distance_rows
from aligncli.engines.msa.exact import align_exactly
from aligncli.engines.msa.fast import add_to_alignment, align_fast, align_insertions, threads_within
from aligncli.engines.msa.outliers import family_size
from aligncli.engines.msa.relatives import following_relatives
from aligncli.engines.msa.rows import GAP_BYTE, decode_row, encode_row, with_gaps_leftmost
from aligncli.engines.msa.scores import GivenScores
from aligncli.engines.msa.unrelated import with_unrelated_apart
from aligncli.runtime.memory import Memory


@dataclass(frozen=True)
class MultipleAligner:
    """Aligns records with one of the methods, or adds them to an alignment."""

    scores: GivenScores
    method: str
    tree_method: str | None
    threads: int
    memory: Memory

    @property
    def alphabet(self) -> Alphabet:
        """The letters that the scores cover."""
        return self.scores.scheme.alphabet

    def align(
        self, records: Sequence[Record], tree: GuideTree | None = None
    ) -> tuple[MultipleAlignment, GuideTree]:
        """The alignment of the records, and the guide tree that was given or built."""
        sequences = [self.alphabet.encode(record.letters) for record in records]
        # Copies are aligned once. In order of length, sequences share a vector well, and no tie
        # depends on the order of the input.
        copies: dict[bytes, list[int]] = {}
        for index, sequence in enumerate(sequences):
            copies.setdefault(sequence, []).append(index)
        empty = copies.pop(b"", []) if any(sequences) else []
        distinct = sorted(copies, key=lambda sequence: (len(sequence), sequence))
        groups = [copies[sequence] for sequence in distinct]
        guide = tree and tree.restricted_to([group[0] for group in groups])
        count = family_size(distinct, self.alphabet)
        (method, backbone), unrelated = self._choose_method(distinct[:count]), list[int]()
        if method == "exact":  # before any tree, so that a refusal comes at once
            rows = align_exactly(sequences, self.scores.scheme, self.memory)
            guide = guide or self._tree(distinct)
        else:
            aligned, guide = self._align_with_outliers(distinct, count, method, backbone, guide)
            aligned, unrelated = self._with_unrelated_apart(aligned, _votes(groups))
            row_of = {b"": GAP_BYTE * len(aligned[0])}
            row_of.update(zip(distinct, aligned, strict=True))
            rows = [row_of[sequence] for sequence in sequences]
        tree = tree or guide.widened_to([groups[0] + empty, *groups[1:]])
        numbers = sorted(index for number in unrelated for index in groups[number])
        return self._spelt(records, rows, method, numbers), tree

    def join(
        self, existing: MultipleAlignment, additions: Sequence[MultipleAlignment]
    ) -> MultipleAlignment:
        """Adds alignments or single rows to an alignment. The columns of each stay together."""
        parts = [existing, *additions]
        records = [record for part in parts for record in part.records]
        first, *groups = ([encode_row(row, self.alphabet) for row in part.rows] for part in parts)
        threads = threads_within(self.memory, [*first, *chain(*groups)], self.threads)
        rows = add_to_alignment(first, groups, self.scores, threads)
        # The columns of a second alignment stay together too.
        fixed = len(first) if all(len(group) == 1 for group in groups) else len(rows)
        rows, unrelated = self._with_unrelated_apart(rows, [1] * fixed, fixed)
        return self._spelt(records, rows, "fast", unrelated)

    def distances(self, records: Sequence[Record]) -> Iterator[list[float]]:
        """The square matrix of the distances that guide trees are built on, a row at a time."""
        sequences = [self.alphabet.encode(record.letters) for record in records]
        return distance_rows(sequences, self.alphabet.unknown_code, self.threads)

    def _align_with_outliers(
        self,
        sequences: list[bytes],
        count: int,
        method: str,
        backbone: list[int],
        tree: GuideTree | None,
    ) -> tuple[list[bytes], GuideTree]:
        """The rows and the tree of distinct sequences, of which the first `count` are a family."""
        family, outliers = sequences[:count], sequences[count:]
        own_tree = tree.restricted_to(range(count)) if tree and outliers else tree
        rows, own_tree = self._align_distinct(family, method, backbone, own_tree)
        rows = following_relatives(with_gaps_leftmost(rows, self.alphabet), self.alphabet)
        if outliers:
            threads = threads_within(self.memory, sequences, self.threads)
            rows = add_to_alignment(rows, [[each] for each in outliers], self.scores, threads)
        return rows, tree or own_tree.with_late_leaves(len(outliers))

    def _with_unrelated_apart(
        self, rows: list[bytes], votes: list[int], fixed: int = 0
    ) -> tuple[list[bytes], list[int]]:
        if not self.alphabet.has_strands:
            return rows, []
        align = partial(align_insertions, self.scores, self.memory)
        return with_unrelated_apart(rows, votes, fixed, self.alphabet.unknown_code, align)

    def _choose_method(self, sequences: list[bytes]) -> tuple[str, list[int]]:
        """The method, and the members of the backbone if it has one."""
        if self.method != "auto":
            return self.method, []
        is_small = is_affordable(list(map(len, sequences)), self.memory)
        if is_small and len(sequences) <= tuning.MOST_WITHOUT_BACKBONE:
            return "accurate", []
        backbone = choose_backbone(sequences, self.alphabet, self.threads, self.memory)
        return "backbone" if backbone else "accurate" if is_small else "fast", backbone

    def _align_distinct(
        self, sequences: list[bytes], method: str, backbone: list[int], tree: GuideTree | None
    ) -> tuple[list[bytes], GuideTree]:
        if len(sequences) == 1:
            return sequences, GuideTree([])
        scores = self.scores.for_family(len(sequences))
        if self.scores.model and self.scores.model.kind != BUILTIN and not scores.model:
            note(
                f"the model is not used, as a family of over {tuning.MOST_WITH_VECTORS} proteins "
                "is aligned better without one"
            )
        if self.tree_method and method == "accurate":
            tree = tree or self._tree(sequences)
        if method == "accurate":
            return align_accurately(sequences, scores, tree, self.threads, self.memory)
        threads = threads_within(self.memory, sequences, self.threads)
        tree = tree or self._tree(sequences)
        if method == "backbone":
            family = sequences, backbone, scores, tree
            return align_around_backbone(*family, threads, self.memory), tree
        return align_fast(sequences, scores, tree, threads), tree

    def _tree(self, sequences: list[bytes]) -> GuideTree:
        return tree_for(sequences, self.alphabet, self.tree_method, self.threads, self.memory)

    def _spelt(
        self, records: Sequence[Record], rows: Sequence[bytes], method: str, unrelated: list[int]
    ) -> MultipleAlignment:
        spelt = [decode_row(row, record.letters) for row, record in zip(rows, records, strict=True)]
        names = [records[number].name for number in unrelated]
        return MultipleAlignment(records, spelt, self.alphabet, method, with_unrelated=names)


def _votes(groups: list[list[int]]) -> list[int]:
    """The weight of each group of copies. The first record breaks ties, so the consensus of two
    unlike halves is one of them, and no patchwork."""
    first = min(groups)
    return [2 * len(group) + (group is first) for group in groups]
