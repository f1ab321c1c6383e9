"""Do one job with a peer library, on one thread: python -m benchmarks.peers FUNCTION FILE...

Each reads FASTA with Biopython and prints one row a result, as a user's own script would. Each
imports its own library, so that none pays for the start-up of another.
"""

import sys
from collections.abc import Callable, Iterator
from itertools import combinations

from Bio.SeqIO.FastaIO import SimpleFastaParser

Records = list[tuple[str, str]]
Rows = Iterator[tuple[object, ...]]


def parasail_local(queries: Records, targets: Records) -> Rows:
    """The local score of each protein query against each target."""
    import parasail

    for query_name, query in queries:
        profile = parasail.profile_create_sat(query, parasail.blosum62)
        for target_name, target in targets:
            result = parasail.sw_striped_profile_sat(profile, target, 12, 1)
            yield query_name, target_name, result.score


def parasail_global(records: Records) -> Rows:
    """The global score and CIGAR of all pairs of DNA records."""
    import parasail

    matrix = parasail.matrix_create("ACGTRYSWKMBDHVN", 2, -3)
    for (query_name, query), (target_name, target) in combinations(records, 2):
        result = parasail.nw_trace_scan_16(query, target, 7, 2, matrix)
        yield query_name, target_name, result.score, result.cigar.decode.decode()


def parasail_proteins(records: Records) -> Rows:
    """The global score and CIGAR of all pairs of proteins."""
    import parasail

    for (query_name, query), (target_name, target) in combinations(records, 2):
        result = parasail.nw_trace_scan_16(query, target, 12, 1, parasail.blosum62)
        yield query_name, target_name, result.score, result.cigar.decode.decode()


def parasail_local_paths(queries: Records, targets: Records) -> Rows:
    """The local score and CIGAR of each zipped pair of DNA."""
    import parasail

    matrix = parasail.matrix_create("ACGT", 2, -3)
    for (query_name, query), (target_name, target) in zip(queries, targets, strict=True):
        result = parasail.sw_trace_scan_16(query, target, 7, 2, matrix)
        yield query_name, target_name, result.score, result.cigar.decode.decode()


def parasail_wide(queries: Records, targets: Records) -> Rows:
    """Global DNA scores in 32-bit lanes."""
    return parasail_scores(queries, targets, "nw_striped_32")


def parasail_narrow(queries: Records, targets: Records) -> Rows:
    """Local DNA scores in 8-bit lanes."""
    return parasail_scores(queries, targets, "sw_striped_8")


def parasail_scores(queries: Records, targets: Records, fastest_that_fits: str) -> Rows:
    """The DNA score of each zipped pair, by the named function of parasail."""
    import parasail

    function, matrix = getattr(parasail, fastest_that_fits), parasail.matrix_create("ACGT", 2, -3)
    return zipped(queries, targets, lambda *pair: function(*pair, 7, 2, matrix).score)


def rapidfuzz_path(queries: Records, targets: Records) -> Rows:
    """The edit distance of each zipped pair, by way of its edits."""
    from rapidfuzz.distance import Levenshtein

    return zipped(queries, targets, lambda *pair: len(Levenshtein.editops(*pair, score_hint=1000)))


def rapidfuzz_subsequence(queries: Records, targets: Records) -> Rows:
    """The LCS length of each zipped pair, by way of its edits."""
    from rapidfuzz.distance import LCSseq

    def length(query: str, target: str) -> int:
        return (len(query) + len(target) - len(LCSseq.editops(query, target))) // 2

    return zipped(queries, targets, length)


def edlib_path(queries: Records, targets: Records) -> Rows:
    """The edit distance of each zipped pair, with its path computed."""
    import edlib

    return zipped(queries, targets, lambda *pair: edlib.align(*pair, task="path")["editDistance"])


def zipped(queries: Records, targets: Records, score: Callable[[str, str], int]) -> Rows:
    """The names and the score of record i against record i."""
    for (query_name, query), (target_name, target) in zip(queries, targets, strict=True):
        yield query_name, target_name, score(query, target)


def biwfa(queries: Records, targets: Records) -> Rows:
    """The same as `wfa`, in linear memory."""
    return wfa(queries, targets, "biwfa")


def wfa(queries: Records, targets: Records, memory: str = "high") -> Rows:
    """The global score and CIGAR of each zipped pair, by WFA2."""
    import pywfa

    # These costs have the same optima as the scores 2/-3 with gaps 7/2.
    aligner = pywfa.WavefrontAligner(
        match=0, mismatch=10, gap_opening=10, gap_extension=6, span="end-to-end", memory_mode=memory
    )
    for (query_name, query), (target_name, target) in zip(queries, targets, strict=True):
        cost = -aligner.wavefront_align(query, target)
        yield query_name, target_name, len(query) + len(target) - cost // 2, aligner.cigarstring


def rapidfuzz_distance(records: Records) -> Rows:
    """The edit distance of all pairs."""
    from rapidfuzz.distance import Levenshtein

    return rapidfuzz_all_pairs(records, Levenshtein.distance)


def rapidfuzz_lcs(records: Records) -> Rows:
    """The LCS length of all pairs."""
    from rapidfuzz.distance import LCSseq

    return rapidfuzz_all_pairs(records, LCSseq.similarity)


def rapidfuzz_all_pairs(records: Records, scorer: Callable[..., int]) -> Rows:
    """The names and the score of each record against every later one."""
    from rapidfuzz import process

    sequences = [sequence for _, sequence in records]
    table = process.cdist(sequences, sequences, scorer=scorer, workers=1).tolist()
    for first, second in combinations(range(len(records)), 2):
        yield records[first][0], records[second][0], table[first][second]


def sassy_k3(patterns: Records, texts: Records) -> Rows:
    """Every site of each pattern within three edits, on both strands."""
    import sassy

    # Only its IUPAC searcher can put many patterns into one vector, which is its quickest way.
    searcher = sassy.Searcher("iupac", rc=True)
    encoded = ([letters.encode() for _, letters in side] for side in (patterns, texts))
    for hit in searcher.search_many(*encoded, k=3, threads=1, mode="batch_patterns"):
        names = patterns[hit.pattern_idx][0], texts[hit.text_idx][0]
        yield *names, hit.strand, hit.text_start + 1, hit.text_end, hit.cost


def kalign(records: Records) -> Rows:
    """A multiple alignment as FASTA."""
    from kalign import align

    names, sequences = zip(*records, strict=True)
    for name, row in zip(names, align(list(sequences), "protein", n_threads=1), strict=True):
        yield (f">{name}\n{row}",)


def famsa(records: Records) -> Rows:
    """A multiple alignment as FASTA."""
    import pyfamsa

    known = str.maketrans("UOJ", "XXX")  # it refuses these
    sequences = [
        pyfamsa.Sequence(name.encode(), letters.translate(known).encode())
        for name, letters in records
    ]
    for row in pyfamsa.Aligner(threads=1).align(sequences):
        yield (f">{row.id.decode()}\n{row.sequence.decode()}",)


def read(path: str) -> Records:
    """The ID and the letters of each record of a FASTA file."""
    with open(path) as handle:
        return [(title.split()[0], sequence) for title, sequence in SimpleFastaParser(handle)]


if __name__ == "__main__":
    function, *paths = sys.argv[1:]
    rows = globals()[function](*map(read, paths))
    sys.stdout.writelines("\t".join(map(str, row)) + "\n" for row in rows)
