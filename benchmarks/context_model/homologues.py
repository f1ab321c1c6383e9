"""Pairs of distant homologues in Swiss-Prot, as aligncli's own search aligns them."""

import re
import subprocess
import sys
import zlib
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
_LENGTHS, _QUERIES = range(60, 701), 40_000
_SKETCH_KMER, _SKETCH_SIZE = 9, 6
_MOST_IDENTITY, _LEAST_PAIRS, _PAIRS_PER_QUERY = 40, 50, 6
_SEARCH = (
    "--method fast --evalue 1e-3 --max-hits 60 --top 1 --no-self --no-header "
    "--columns query,target,identity,qstart,tstart,cigar"
)


class Pair(NamedTuple):
    """Two proteins, and the positions in each of the residues that are aligned."""

    query: str
    target: str
    rows: np.ndarray
    columns: np.ndarray


def read_fasta(path: Path) -> dict[str, str]:
    """The letters of each record."""
    with path.open() as file:
        return dict(SimpleFastaParser(file))


def search(swissprot: Path, folder: Path, seed: int) -> None:
    """Writes db.fa, which lacks near copies, and hits.tsv for some of its proteins."""
    records = [
        (name, letters)
        for name, letters in read_fasta(swissprot).items()
        if len(letters) in _LENGTHS and set(letters) <= set(RESIDUES)
    ]
    Random(seed).shuffle(records)
    seen, kept = set(), []
    for name, letters in records:
        starts = range(len(letters) - _SKETCH_KMER + 1)
        hashes = (zlib.crc32(letters[at : at + _SKETCH_KMER].encode()) for at in starts)
        if seen.isdisjoint(sketch := sorted(hashes)[:_SKETCH_SIZE]):
            kept.append(f">{name}\n{letters}\n")
        seen.update(sketch)
    (folder / "db.fa").write_text("".join(kept))
    (folder / "q.fa").write_text("".join(kept[:_QUERIES]))
    arguments = ["search", "q.fa", "db.fa", *_SEARCH.split(), "-o", "hits.tsv"]
    subprocess.run([sys.executable, "-m", "aligncli", *arguments], cwd=folder, check=True)


def distant_pairs(folder: Path, seed: int) -> list[Pair]:
    """A few for each query, so that large families count no more than their size asks."""
    proteins, random, hits = read_fasta(folder / "db.fa"), Random(seed), defaultdict(list)
    with (folder / "hits.tsv").open() as file:
        for query, target, identity, *place in map(str.split, file):
            if float(identity) <= _MOST_IDENTITY:
                hits[query].append((target, *place))
    pairs = []
    for query, own in hits.items():
        for target, row, column, cigar in random.sample(own, min(len(own), _PAIRS_PER_QUERY)):
            rows, columns = _aligned(cigar, int(row) - 1, int(column) - 1)
            if len(rows) >= _LEAST_PAIRS:
                pairs.append(Pair(proteins[query], proteins[target], rows, columns))
    random.shuffle(pairs)
    return pairs


def homologues_of(chosen: Collection[str], folder: Path) -> dict[str, list[Pair]]:
    """For each of these proteins, all its distant pairs, with itself as the query."""
    proteins, found = read_fasta(folder / "db.fa"), {each: [] for each in chosen}
    with (folder / "hits.tsv").open() as file:
        for query, target, identity, row, column, cigar in map(str.split, file):
            one, other = proteins[query], proteins[target]
            if float(identity) <= _MOST_IDENTITY and (one in found or other in found):
                rows, columns = _aligned(cigar, int(row) - 1, int(column) - 1)
                found.get(one, []).append(Pair(one, other, rows, columns))
                found.get(other, []).append(Pair(other, one, columns, rows))
    return found


def _aligned(cigar: str, row: int, column: int) -> tuple[np.ndarray, np.ndarray]:
    runs = re.findall(r"(\d+)(\D)", cigar)
    steps = np.frombuffer("".join(step * int(length) for length, step in runs).encode(), "S1")
    in_query, in_target = steps != b"D", steps != b"I"
    rows, columns = row - 1 + in_query.cumsum(), column - 1 + in_target.cumsum()
    return rows[in_query & in_target], columns[in_query & in_target]
