"""The scan, the index and a plain DP agree."""

import pickle
from dataclasses import replace
from random import Random

import pytest
from command_line import aligncli, table, write_fasta

from aligncli import Occurrences
from aligncli.core.alphabets import DNA, PROTEIN, TEXT, reverse_complement
from aligncli.core.records import Annotation, Record
from aligncli.engines.index.building import write_index
from aligncli.engines.index.file import IndexFile
from aligncli.engines.occurrences import subjects, tuning
from aligncli.runtime.memory import Memory

MEANINGS = {
    "dna": {"U": "T", "R": "AG", "Y": "CT", "B": "CGT", "N": "ACGT"},
    "protein": {"B": "DN", "X": "ACDEKLN"},
    "text": {},
}
# The common letters of a random sequence, and the rare ones.
LETTERS = {
    "dna": ("ACGT", "acgtUNRYB"),
    "protein": ("ACDEKLN", "adXB*"),
    "text": ("abAB ", "żó✓\\1"),
}


def matcher(alphabet, options):
    def meaning(letter):
        letter = letter if alphabet is TEXT else letter.upper()
        return set(MEANINGS[alphabet.name].get(letter, letter))

    letters = "".join(LETTERS[alphabet.name])
    if alphabet is DNA:
        letters += "uV"
    pairs = {
        (one, other)
        for one in letters
        for other in letters
        if ({*"ACG"} if one == "V" else meaning(one)) & meaning(other)
        and (options.ambiguous_text or len(meaning(other)) == 1)
    }
    return lambda one, other: (one, other) in pairs


def end_distances(pattern, text, options, matches):
    """The distance at each end within the limit, counting ends from 1."""
    lead = text * 2 if options.circular and len(pattern) <= len(text) else ""
    text = lead + text
    distances = {}
    column = list(range(len(pattern) + 1))
    for end, letter in enumerate(text if pattern else "", 1):
        if not options.hamming:
            previous, column = column, [0]
            for row, own in enumerate(pattern):
                diagonal = previous[row] + (not matches(own, letter))
                column.append(min(diagonal, previous[row + 1] + 1, column[row] + 1))
            distances[end] = column[-1]
        elif end >= len(pattern):
            distances[end] = len(pattern) - sum(map(matches, pattern, text[end - len(pattern) :]))
    return {
        end - len(lead): distance
        for end, distance in distances.items()
        if end > len(lead) and distance <= options.edits
    }


def random_case(seed):
    random = Random(seed)
    alphabet = random.choice([DNA, DNA, DNA, PROTEIN, TEXT])
    common, rare = LETTERS[alphabet.name]

    def letters(count):
        return "".join(
            random.choice(rare if random.random() < 0.03 else common) for _ in range(count)
        )

    def mutated(sequence, edits):
        for _ in range(edits):
            at = random.randrange(len(sequence) + 1)
            sequence = (
                sequence[:at] + letters(random.randrange(2)) + sequence[at + random.randrange(2) :]
            )
        return sequence

    length = random.choice([1, 3, 8, 15, 16, 17, 23, 32, 33, 64, 65, 130])
    edits = random.choice([0, 1, 2, 3, length // 5, length // 2, length + 1])
    motif = letters(length)
    parts = [motif, mutated(motif, 2), letters(2) * 9, rare[-4] * 9, letters(30), letters(5), ""]
    texts = ["".join(random.choices(parts, k=random.randrange(4))) for _ in range(4)]
    texts.append(motif[length // 2 :] + letters(9) + motif[: length // 2])
    joined = "".join(texts)
    start = random.randrange(len(joined))
    patterns = [motif, mutated(joined[start : start + length], min(edits, 4)), ""]
    if alphabet is DNA:
        patterns[1] = reverse_complement(patterns[1]).replace("V", "N").replace("u", "t")
    flags = {name: random.random() < 0.3 for name in ("hamming", "circular")}
    options = Occurrences(edits, **flags, ambiguous_text=alphabet is not TEXT and seed % 3 == 0)
    targets = named("t", texts)
    for target in targets:
        target.annotation = Annotation(options.circular)
    return alphabet, options, named("p", patterns), targets


def named(prefix, sequences):
    return [Record(f"{prefix}{number}", each, "a  note") for number, each in enumerate(sequences)]


def search(alphabet, options, patterns, database, threads=1, wants_path=True):
    found = options._engine(alphabet, "+-" if alphabet is DNA else "+", options.best).run(
        patterns, database, wants_path, Memory(), threads
    )
    return [hit for hits in found for hit in hits if not hit.is_miss]


def indexed(path, records, alphabet, **settings):
    with path.open("wb") as stream:
        write_index(records, alphabet, stream, **settings)
    return IndexFile(str(path))


def place(hit):
    return (
        hit.query.name,
        hit.target.name,
        hit.strand,
        (hit.target_span[1] - 1) % hit.target.full_length + 1,
    )


def assert_replays(hit, text, matches):
    start, end = hit.target_span
    assert 0 <= start < len(text)
    assert hit.target_row.replace("-", "") == (text * 3)[start:end]
    assert len(hit.query_row.replace("-", "")) == len(hit.query.letters)
    steps = "".join(
        "D" if other == "-" else "I" if one == "-" else "M" if matches(one, other) else "R"
        for one, other in zip(hit.query_row, hit.target_row, strict=True)
    )
    assert steps == hit.transcript
    assert len(steps) - steps.count("M") == hit.score


def overlap(one, other, turns):
    (start, end), (other_start, other_end) = one.target_span, other.target_span
    shifts = [turn * one.target.full_length for turn in turns]
    return any(start < other_end + shift and other_start + shift < end for shift in shifts)


@pytest.mark.parametrize("seed", range(60))
def test_scan_index_and_plain_dp_agree(seed, kernel_set, tmp_path, monkeypatch):
    alphabet, options, patterns, texts = random_case(seed)
    matches = matcher(alphabet, options)
    expected = {}
    for pattern in patterns:
        strands = {"+": pattern.letters}
        if alphabet is DNA:
            strands["-"] = reverse_complement(pattern.letters)
        for text in texts:
            for strand, letters in strands.items():
                for end, distance in end_distances(letters, text.letters, options, matches).items():
                    expected[pattern.name, text.name, strand, end] = distance

    every_end = search(alphabet, replace(options, all_ends=True), patterns, [texts])
    assert sorted((place(hit), hit.score) for hit in every_end) == sorted(expected.items())
    order = [(hit.query.name, hit.target.name, hit.target_span, hit.strand) for hit in every_end]
    assert order == sorted(order)

    sites = search(alphabet, options, patterns, [texts])
    listed = {place(hit): hit for hit in sites}
    turns = range(-2, 3) if options.circular else [0]
    for hit in every_end:
        assert_replays(hit, texts[int(hit.target.name[1:])].letters, matches)
        if place(hit) in listed:
            assert listed.pop(place(hit)) == hit
            continue
        assert hit.score > 0
        assert not options.hamming
        assert any(
            place(site)[:3] == place(hit)[:3]
            and site.score <= hit.score
            and overlap(site, hit, turns)
            for site in sites
        )
    assert not listed

    least = {hit.query.name: hit.score for hit in sorted(sites, key=lambda hit: -hit.score)}
    closest = [hit for hit in sites if hit.score == least[hit.query.name]]
    monkeypatch.setattr(subjects, "_SUBJECT_LETTERS", 1)
    monkeypatch.setattr(tuning, "FEWEST_PLACES", [0, 16, 10**6, 10**6][seed % 4])
    index = indexed(
        tmp_path / "index", texts, alphabet, partition_letters=[7, 70, 1 << 30][seed % 3]
    )
    assert [record for chunk in index.chunks() for record in chunk] == texts
    for database in ([[text] for text in texts], pickle.loads(pickle.dumps(index))):
        assert search(alphabet, options, patterns, database, threads=2) == sites
        assert search(alphabet, replace(options, all_ends=True), patterns, database) == every_end
        assert search(alphabet, replace(options, best=True), patterns, database) == closest


def test_many_patterns_in_a_long_text(kernel_set, tmp_path):
    """The text spans several stretches of the scan, and the patterns fill lanes of each width."""
    random = Random(1)
    text = "".join(random.choices("ACGT", k=600_000))
    starts = [*range(131_050, 131_090), *range(262_120, 262_160), 0, len(text) - 70]
    patterns = named(
        "p",
        [
            text[start : start + 30] + "N" * (start % 9) + text[start + 30 + start % 9 : start + 70]
            for start in starts
        ],
    )
    texts = named("t", [text])
    index = indexed(tmp_path / "index", texts, DNA, partition_letters=262_150)
    for edits in (2, 6, 12):
        hits = search(DNA, Occurrences(edits), patterns, [texts], threads=2)
        assert [(hit.target_span[0], hit.score) for hit in hits] == [(each, 0) for each in starts]
        assert search(DNA, Occurrences(edits), patterns, index) == hits


@pytest.mark.parametrize(
    ("pattern", "text", "edits", "expected"),
    [
        ("GATTACAGGC", "TTTGATTACAGGCTTT", 3, [(3, "10=")]),
        ("GATTACAGGC", "TTTGATTACAGGATTT", 2, [(3, "9=1X")]),
        ("GATTACAGGC", "TTTCATTACAGGCTTT", 2, [(3, "1X9=")]),
        ("GACCCCTAGT", "TTTGACCCTAGTTT", 1, [(3, "2=1I7=")]),
        ("GACCCTAGTC", "TTTGACCCCTAGTCTT", 1, [(3, "2=1D8=")]),
        ("GACTCCATGGC", "TTGACTGATGGCTT", 2, [(2, "4=1I1X5=")]),
        ("GATTACAGGG", "GATTACAGGGATTCCAGGG", 1, [(0, "10="), (9, "4=1X5=")]),
    ],
)
def test_one_row_a_site_with_gaps_leftmost(pattern, text, edits, expected):
    hits = search(DNA, Occurrences(edits), named("p", [pattern]), [named("t", [text])])
    assert [(hit.target_span[0], hit.path.cigar) for hit in hits] == expected


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("unit", ["A", "AT", "TTA"])
@pytest.mark.parametrize(("copies", "gap"), [(4, "D"), (6, "I")])
def test_gaps_go_leftmost_in_a_repeat_on_either_strand(strand, unit, copies, gap):
    head, tail = "GTCAGCTGGC", "CGGACTCGTG"
    pattern = head + unit * copies + tail
    patterns = named("p", [pattern if strand == "+" else reverse_complement(pattern)])
    texts = named("t", [f"TT{head}{unit * 5}{tail}TT"])
    [hit] = search(DNA, Occurrences(len(unit)), patterns, [texts])
    after = len(unit) * min(copies, 5) + len(tail)
    assert (hit.strand, hit.path.cigar) == (strand, f"10={len(unit)}{gap}{after}=")


@pytest.mark.parametrize("primer", ["GGITAYACIGTICAYCC", "ggitayacigticaycc"])
def test_inosine_matches_any_base(primer, tmp_path):
    text = "TTGGATACACTGTTCATCCAA" + reverse_complement("GGCTATACGGTACACCC")
    primers = write_fasta(tmp_path / "primers.fa", [primer])
    genome, index = write_fasta(tmp_path / "genome.fa", [text]), tmp_path / "genome.idx"
    assert aligncli("index", genome, "-o", index).status == 0
    for inputs in (
        ["-l", primer, text],
        ["-L", primer, genome],
        ["-L", primer, index],
        [primers, genome],
        [primers, index],
        [primers, genome, "--alphabet", "dna"],
    ):
        found = table("search -k 0", inputs, columns="strand,tstart,tend,cigar")
        assert found == [["+", "3", "19", "17="], ["-", "22", "38", "17="]], inputs


def test_i_stays_isoleucine_against_protein(tmp_path):
    text = "MKLEGNATGQGIATGPF"
    proteins, index = write_fasta(tmp_path / "proteins.fa", [text]), tmp_path / "proteins.idx"
    assert aligncli("index", proteins, "-o", index).status == 0
    for inputs in (["-l", "GIATG", text], ["-L", "GIATG", proteins], ["-L", "GIATG", index]):
        assert table("search -k 0", inputs, columns="tstart,tend") == [["11", "15"]]


def test_a_peptide_with_i_is_not_taken_for_a_primer(tmp_path):
    outcome = aligncli("search -k 0 -L GILPE", write_fasta(tmp_path / "genome.fa", ["ACGT" * 9]))
    assert outcome.status == 0
    assert "translated in six frames" in outcome.err


def test_hits_without_paths_are_the_same_hits():
    alphabet, options, patterns, texts = random_case(1)
    with_paths, without = (
        [
            (hit.query.name, hit.target.name, hit.target.full_length, hit.strand, hit.score)
            for hit in search(alphabet, options, patterns, [texts], wants_path=wanted)
        ]
        for wanted in (True, False)
    )
    assert with_paths
    assert with_paths == without


def test_many_patterns_get_an_index_in_memory(monkeypatch):
    random = Random(2)
    text = "".join(random.choices("ACGT", k=100_000))
    patterns = named("p", [text[start : start + 40] for start in range(0, 60_000, 100)])
    texts = named("t", [text[:50_020], text[50_020:]])
    built = []
    monkeypatch.setattr(subjects, "IndexFile", lambda *given: built.append(1) or IndexFile(*given))
    through_index = search(DNA, Occurrences(2), patterns, [texts])
    monkeypatch.setattr(tuning, "SCANS_PER_INDEX", 10**9)
    assert search(DNA, Occurrences(2), patterns, [texts]) == through_index
    assert len(through_index) == len(patterns) - 1  # one lies across the two records
    assert built == [1]
