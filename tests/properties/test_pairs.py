"""What a biologist takes for granted of `global`, `local`, `editdist` and `lcs`."""

from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli.core.alphabets import reverse_complement

SCORED = ["global", "global --free-ends both", "local"]
WITH_NEUTRAL_N = [*SCORED, "editdist --ambiguous neutral"]
ALL = [*WITH_NEUTRAL_N, "editdist", "lcs", "lcs --substring"]
seeds = pytest.mark.parametrize("seed", range(2))


@pytest.fixture
def files(tmp_path):
    """Writes each input, which is a dict or a list of sequences, and gives their paths."""
    return lambda *inputs: [
        write_fasta(tmp_path / f"{side}.fa", each) for side, each in enumerate(inputs)
    ]


def rows_of(*arguments):
    """The lines of VCF or SAM that follow the header."""
    return [row for row in aligncli(*arguments).rows if row[0][0] not in "#@"]


def calls(paths):
    """The alleles that a VCF gives to samples, each without what its line has added to it."""
    written = aligncli("compare --samples records -f vcf", paths[0], "-r", paths[1]).rows
    header, *rows = (row for row in written if row[0][:2] != "##")
    found = set()
    for row in rows:
        for sample, genotype in zip(header[9:], row[9:], strict=True):
            old, new = row[3], f"{row[3]},{row[4]}".split(",")[int(genotype.replace(".", "0"))]
            if new not in (old, "*") and row[6] == "PASS":
                while min(len(old), len(new)) > 1 and old[-1] == new[-1]:
                    old, new = old[:-1], new[:-1]
                found.add((sample, row[0], int(row[1]), old, new))
    return found


def masked(letters, start, length):
    start = max(start, 0)
    return letters[:start] + "N" * len(letters[start : start + length]) + letters[start + length :]


def awkward_records(random):
    one, other = (random_sequence(random, random.randint(60, 150)) for _ in range(2))
    coded = (random.choice("RYSWKMBDHVN") if random.random() < 0.1 else base for base in other)
    records = [
        *(one, one, other, one[10:50], one + one, reverse_complement(one)),
        *(mutate(random, one, 0.03), mutate(random, other, 0.1).lower(), "".join(coded)),
        *(masked(one, 20, 30), masked(masked(other, 0, 15), len(other) - 9, 9), "N" * 40),
        *(mutate(random, one, 0.1).replace("T", "U"), "CA" * 30, "A"),
    ]
    random.shuffle(records)
    return records


@seeds
@pytest.mark.parametrize("command", ALL)
def test_anything_against_itself_has_no_difference(command, seed, files):
    [path] = files(awkward_records(Random(seed)))
    columns = "differences,mismatches,gaps"
    assert table(command, "--zip", path, path, columns=columns) == [[".", "0", "0"]] * 15
    for row in rows_of(command, "--zip -f sam", path, path):
        assert not set(row[5]) & set("XID")


@seeds
def test_a_file_against_itself_has_no_variant(seed, files):
    [path] = files(awkward_records(Random(seed)))
    assert rows_of("compare --samples records -f vcf", path, "-r", path) == []


def samples_and_segments(random):
    segments = {f"segment{number}": random_sequence(random, 200) for number in range(3)}
    parents = list(segments.values()) * 3
    return {f"s{at}": mutate(random, each, 0.03) for at, each in enumerate(parents)}, segments


def shuffled(random, records):
    return dict(random.sample(list(records.items()), len(records)))


@seeds
@pytest.mark.parametrize("command", ALL)
def test_a_reversed_query_changes_only_its_strand(command, seed, files):
    samples, segments = samples_and_segments(Random(seed))
    own = list(samples.values()), list(segments.values()) * 3
    columns, both = (
        "differences,cigar,identity,tstart,tend,strand",
        f"{command} --zip" + " --strand both" * (command not in SCORED),
    )
    forward = table(command, "--zip", files(*own), columns=columns)
    forward_sam = rows_of(command, "--zip -f sam", files(*own))
    paths = files(map(reverse_complement, own[0]), own[1])
    assert table(both, paths, columns=columns) == [[*row[:-1], "-"] for row in forward]
    assert rows_of(both, "-f sam", paths) == [[row[0], "16", *row[2:]] for row in forward_sam]


@seeds
@pytest.mark.parametrize("command", ALL)
def test_reversing_both_sides_keeps_the_score(command, seed, files):
    records = awkward_records(Random(seed))[:8]
    columns = "distance" if "editdist" in command else "score"
    expected = table(command, files(records), columns=columns)
    assert table(command, files(map(reverse_complement, records)), columns=columns) == expected


@seeds
@pytest.mark.parametrize("command", ALL)
def test_a_pair_does_not_depend_on_the_other_records(command, seed, files):
    random = Random(seed)
    samples, segments = samples_and_segments(random)
    columns, stranger = "query,target,cigar,differences", {"x": random_sequence(random, 170)}
    expected = table(command, files(samples, segments), columns=columns)
    paths = files(*(shuffled(random, each | stranger) for each in (samples, segments)))
    found = table(command, paths, columns=columns)
    assert sorted(row for row in found if "x" not in row[:2]) == sorted(expected)
    primaries = {row[0]: row[2] for row in rows_of(command, "-f sam", paths) if row[1] == "0"}
    assert [primaries[name] for name in samples] == list(segments) * 3


@seeds
def test_variants_depend_on_neither_order_nor_strand_nor_strangers(seed, files):
    random = Random(seed)
    samples, segments = samples_and_segments(random)
    expected = set()
    for (name, letters), segment in zip(samples.items(), list(segments) * 3, strict=True):
        expected |= calls(files({name: letters}, {segment: segments[segment]}))
    assert len(expected) > 20
    for name in random.sample(list(samples), 4):
        samples[name] = reverse_complement(samples[name])
    more = shuffled(random, segments | {"x": random_sequence(random, 200)})
    assert calls(files(shuffled(random, samples), more)) == expected


def planted(random, reference, places):
    """With a substitution, an insertion or a deletion at each place."""
    for place in sorted(places, reverse=True):
        size, other = random.choice([1, 1, 2, 3, 6]), reference[place].translate(NEXT_BASE)
        new, lost = random.choice([(other, 1), (random_sequence(random, size), 0), ("", size)])
        reference = reference[:place] + new + reference[place + lost :]
    return reference


NEXT_BASE = str.maketrans("ACGT", "CGTA")


def with_runs_of_n(random, letters, place):
    """One run over or beside a place, and maybe one at each end."""
    length = random.choice([1, 2, 5, 20, 60])
    start = place + random.randint(-8, 8) - random.choice([0, length // 2, length])
    head, tail = (random.choice([0, 1, 10]) for _ in range(2))
    return masked(masked(masked(letters, start, length), 0, head), len(letters) - tail, tail)


@pytest.mark.parametrize("sides", ["sample", "reference", "sample reference"])
@pytest.mark.parametrize("command", WITH_NEUTRAL_N)
def test_n_never_makes_a_variant_and_hides_none_far_away(command, sides, files):
    random = Random(1)
    references = [random_sequence(random, 330) for _ in range(150)]
    # An edit distance splits a gap wherever it likes, so there a substitution is all that is fixed.
    samples = [
        each[:150] + each[150].translate(NEXT_BASE) + each[151:]
        if "editdist" in command
        else planted(random, each, [150])
        for each in references
    ]
    samples = [each[:-50] + each[-50].translate(NEXT_BASE) + each[-49:] for each in samples]
    hidden = [
        [with_runs_of_n(random, each, 150) for each in letters] if side in sides else letters
        for side, letters in [("sample", samples), ("reference", references)]
    ]
    before, after = (
        table(command, "--zip", files(*pair), columns="differences")
        for pair in ((samples, references), hidden)
    )
    for [true], [found] in zip(before, after, strict=True):
        assert {true.split(",")[-1]} <= set(found.split(",")) <= set(true.split(","))
    if command == "local":
        true = calls(files(samples, references))
        far_away = {call for call in true if call[2] > 250}
        assert len(far_away) == len(samples)
        assert far_away <= calls(files(*hidden)) <= true


@pytest.mark.parametrize("command", [*SCORED, "global --match 1 --mismatch -2"])
def test_a_run_of_n_of_the_wrong_length_is_no_variant(command, files):
    random = Random(2)
    wholes = [random_sequence(random, 200, random.choice(["ACGT", "AAACGT"])) for _ in range(150)]
    drafts = [each[:90] + "N" * random.randint(1, 40) + each[110:] for each in wholes]
    for pair in (drafts, wholes), (wholes, drafts):
        assert calls(files(*pair)) == set()
        assert table(command, "--zip", files(*pair), columns="differences") == [["."]] * 150
