"""Chooses representatives greedily, and gives each other record to the one that it is most like.

Records come in batches. Threads compare a batch with the representatives so far, and those that
are like none are then taken one by one. The batches do not depend on the threads, so nor does the
result.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import ceil, log

from aligncli import native
from aligncli.core.alphabets import Alphabet, complement_codes, encode_all
from aligncli.core.clusters import Member, SequenceCluster
from aligncli.core.records import Record
from aligncli.engines.clustering import tuning
from aligncli.engines.clustering.copies import Copies, ranked_copies
from aligncli.engines.pairwise.aligner import Request
from aligncli.runtime.memory import Memory
from aligncli.runtime.threads import run_alone, shared_out
from aligncli.scoring.scheme import Scheme

_PLAIN_BASES = re.compile("[ACGTUacgtu]+")
_BYTES_PER_SEQUENCE = 500  # for its copies, its place in the kernel and its result
_BYTES_PER_THREAD, _BYTES_PER_LONGEST_LETTER = 10_000_000, 200


@dataclass(frozen=True)
class GreedyClustering:
    """Two records are alike if their best overlap reaches these percentages."""

    scheme: Scheme
    identity: float
    cover: float  # of the shorter record

    def run(self, records: Sequence[Record], memory: Memory, threads: int) -> list[SequenceCluster]:
        """The clusters, in the order in which their representatives were chosen."""
        ranked, rank_ends = ranked_copies(records, self.scheme.alphabet)
        lengths = [copies.length for copies in ranked]
        letters, memory = sum(lengths), memory.holding(records)
        shared = letters + native.Clusterer.index_bytes(letters) + _BYTES_PER_SEQUENCE * len(ranked)
        each = _BYTES_PER_THREAD + _BYTES_PER_LONGEST_LETTER * max(lengths)
        memory.require(shared + each, "clustering these records")
        memory = Memory(memory.limit, memory.used + shared)
        request = Request(memory=memory, threads=memory.threads_for(each, threads, "clustering"))

        lengths.sort()
        seed_size = self._seed_size(lengths, ranked)

        def work(monitor: "native.Monitor") -> list[tuple[int, float, bool]]:
            kernel = self._kernel(ranked, rank_ends, seed_size, request, monitor)
            unseeded, chosen_letters = _UnseededRule(lengths, seed_size), 0

            def compare(run: Sequence[int]) -> None:
                kernel.compare(run[0], run[-1] + 1, unseeded.longest(chosen_letters), monitor)

            for batch in _batches(len(ranked)):
                shared_out(compare, batch, request.threads)
                chosen_letters += kernel.choose(
                    batch.stop, unseeded.longest(chosen_letters), monitor
                )
            # Representatives that were chosen after a record had joined one may suit it better.
            shared_out(compare, range(len(ranked)), request.threads)
            return kernel.memberships()

        return _clusters(ranked, run_alone(work, letters, "letters"), self.scheme.alphabet)

    def _kernel(
        self,
        ranked: Sequence[Copies],
        rank_ends: list[int],
        seed_size: int,
        request: Request,
        monitor: "native.Monitor",
    ) -> "native.Clusterer":
        scheme, alphabet = self.scheme, self.scheme.alphabet
        letters = alphabet.letters
        neutral = [int(pair in scheme.neutral) for pair in product(letters, letters)]
        complements = list(complement_codes(alphabet)) if alphabet.has_strands else []
        unknown = letters.index(alphabet.unknown) if scheme.neutral else -1
        plain = len(letters) - len(alphabet.ambiguity_codes) if scheme.neutral else len(letters)
        limits = native.TileLimits()
        limits.checkpoint_bytes = request.checkpoint_bytes
        return native.Clusterer(
            encode_all([copies.records[0].letters for copies in ranked], alphabet),
            rank_ends,
            scheme.for_kernels(letters),
            (neutral, complements, unknown),
            (self.identity, self.cover),
            (seed_size, plain, tuning.SEEDS[alphabet.name].effective_letters),
            limits,
            monitor,
        )

    def _seed_size(self, lengths: Sequence[int], ranked: Sequence[Copies]) -> int:
        """As long as alike records are sure to share, but not so short that all records do."""
        limits = tuning.SEEDS[self.scheme.alphabet.name]
        edits_per_letter = 1 - self.identity / 100
        sample = ranked[:: len(ranked) // tuning.SAMPLED_RECORDS + 1]
        spans = sorted(self._plain_span(copies.records[0].letters) for copies in sample)
        short = spans[int(tuning.SHORT_RECORDS * len(spans))]
        lasting = min(tuning.SPOILT_SHARE / (edits_per_letter or 1e-9), short / 4)
        kmers = max(
            tuning.KMERS_PER_LETTER * lengths[len(lengths) // 2],
            sum(lengths) / tuning.MOST_CHANCE_PLACES,
        )
        telling = ceil(log(max(kmers, 1), limits.effective_letters))
        return min(max(int(lasting), telling, limits.shortest), limits.longest)

    def _plain_span(self, letters: str) -> int:
        """The length of a record's longest part without a neutral code, which no k-mer may hold."""
        if not self.scheme.neutral:
            return len(letters)
        return max(map(len, _PLAIN_BASES.findall(letters)), default=0)


class _UnseededRule:
    """Which records meet every representative: all of a small input, or else a few short ones."""

    def __init__(self, lengths: Sequence[int], seed_size: int) -> None:
        """The lengths are in order."""
        letters, self._short = sum(lengths), tuning.KMERS_IN_A_SHORT_RECORD * seed_size
        is_small = (letters + tuning.PAIR_PADDING * len(lengths)) ** 2 <= 2 * tuning.UNSEEDED_CELLS
        self._always = lengths[-1] if is_small else 0
        affordable = max(tuning.UNSEEDED_PASSES * letters, tuning.UNSEEDED_LETTERS)
        self._most_chosen = affordable // max(bisect_right(lengths, self._short), 1)

    def longest(self, chosen_letters: int) -> int:
        """Their greatest length, when the representatives have so many letters."""
        return max(self._always, self._short * (chosen_letters <= self._most_chosen))


def _batches(count: int) -> Iterator[range]:
    first = 0
    while first < count:
        size = min(max(first // tuning.BATCH_GROWTH, tuning.FIRST_BATCH), tuning.LARGEST_BATCH)
        yield range(first, first := min(first + size, count))


def _clusters(
    ranked: Sequence[Copies], memberships: Sequence[tuple[int, float, bool]], alphabet: Alphabet
) -> list[SequenceCluster]:
    clusters = {
        number: SequenceCluster([], 0)
        for number, (representative, _, _) in enumerate(memberships)
        if representative == number
    }
    # A representative's own copies come first, though a member of its rank may precede it.
    for number in [*clusters, *(each for each in range(len(ranked)) if each not in clusters)]:
        (representative, identity, is_minus), copies = memberships[number], ranked[number]
        cluster, first = clusters[representative], copies.records[0]
        cluster.size += copies.size
        for record in copies.records:
            is_flipped = (
                record is not first
                and alphabet.has_strands
                and alphabet.fold(record.letters) != alphabet.fold(first.letters)
            )
            cluster.members.append(Member(record, identity, "+-"[is_minus != is_flipped]))
    return list(clusters.values())
