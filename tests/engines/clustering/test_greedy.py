"""The promises of `cluster`, checked by `global` on every pair."""

from random import Random

import pytest
from Bio.Seq import reverse_complement

from aligncli import Cluster, Global
from aligncli.engines.clustering import tuning

DNA, PROTEIN = "ACGT", "ACDEFGHIKLMNPQRSTVWY"
pytestmark = pytest.mark.filterwarnings("ignore::aligncli.Note")


def mutated(random, letters, rate, alphabet):
    changed = list(letters)
    for at in random.sample(range(len(letters)), round(rate * len(letters))):
        other = random.choice(alphabet)
        changed[at] = random.choice([other, other, other, "", changed[at] + other])
    return "".join(changed)


def families(seed, alphabet, spread, count=6, shortest=60):
    """Relatives around the threshold, with pieces, overhangs, other strands and unknown letters."""
    random, records = Random(seed), {}
    for family in range(count):
        members = ["".join(random.choices(alphabet, k=random.randint(shortest, 4 * shortest)))]
        for _ in range(7):
            letters = mutated(random, random.choice(members), random.random() * spread, alphabet)
            letters = letters[random.choice([0, 0, len(letters) // 4]) :]
            letters += "".join(random.choices(alphabet, k=random.choice([0, 0, len(letters) // 5])))
            members.append(letters)
        for number, letters in enumerate(members):
            if random.random() < 0.2:
                at = random.randrange(len(letters))
                letters = letters[:at] + random.choice(["N", "NNNNNN", "R"]) + letters[at + 1 :]
            flips = alphabet == DNA and random.random() < 0.3
            records[f"f{family}_{number}"] = reverse_complement(letters) if flips else letters
    return records


def likeness(member, representative, identity, cover, alphabet):
    """The identity of two records that are alike, and otherwise 0."""
    best = 0
    for strand in ("plus", "minus") if alphabet == DNA else ("plus",):
        name = "dna" if alphabet == DNA else "protein"
        pair = Global(free_ends="both", strand=strand, alphabet=name).align(member, representative)
        _, covered = min((len(member), pair.query_cover), (len(representative), pair.target_cover))
        if pair.identity >= identity and covered >= cover:
            best = max(best, pair.identity)
    return best


def membership(clusters):
    return {
        member.record.name: (cluster.representative.name, member.identity)
        for cluster in clusters
        for member in cluster.members
    }


@pytest.fixture(params=["unseeded", "seeded"])
def route(request, monkeypatch):
    """A small input goes without k-mers, unless this takes that away. Batches become many."""
    monkeypatch.setattr(tuning, "FIRST_BATCH", 5)
    if request.param == "seeded":
        monkeypatch.setattr(tuning, "UNSEEDED_CELLS", 0)


@pytest.mark.parametrize(
    ("alphabet", "identity", "cover"),
    [(DNA, 97, 80), (DNA, 90, 50), (DNA, 100, 100), (PROTEIN, 90, 80), (PROTEIN, 65, 90)],
)
def test_clusters_are_those_of_aligning_every_pair(kernel_set, route, alphabet, identity, cover):
    records = families(identity, alphabet, (101 - identity) / 60)
    clusters = list(Cluster(identity, min_cover=cover).run(records))
    representatives = [cluster.representative.letters for cluster in clusters]
    assert sorted(representatives, key=len, reverse=True) == representatives
    assert sorted(membership(clusters)) == sorted(records)
    assert 6 < len(clusters) < len(records)
    rules = identity, cover, alphabet
    for number, cluster in enumerate(clusters):
        own = cluster.representative.letters
        assert not any(likeness(own, earlier, *rules) for earlier in representatives[:number])
        for member in cluster.members[1:]:
            letters = member.record.letters
            rivals = [each for each in representatives if len(each) >= len(letters)]
            assert member.identity == likeness(letters, own, *rules) >= identity
            assert member.identity == max(likeness(letters, each, *rules) for each in rivals)


@pytest.mark.parametrize("alphabet", [DNA, PROTEIN])
def test_order_and_threads_change_nothing(route, alphabet):
    records = list(families(1, alphabet, 0.12, count=30).items())
    expected = Cluster(90).run(dict(records))
    for threads in 1, 3:
        Random(threads).shuffle(records)
        found = Cluster(90, threads=threads).run(dict(records))
        assert found.text() == expected.text()
        assert list(membership(found).items()) == list(membership(expected).items())


def test_identical_records_stay_together_however_they_are_written():
    letters = "".join(Random(1).choices(DNA, k=80))
    spellings = letters, letters.lower(), letters.replace("T", "U"), reverse_complement(letters)
    records = dict(zip("abcd", spellings, strict=True)) | {"n1": "N" * 30, "n2": "n" * 30}
    clusters = list(Cluster(100).run(records))
    assert [[(each.record.name, each.strand) for each in own.members] for own in clusters] == [
        [("a", "+"), ("b", "+"), ("c", "+"), ("d", "-")],
        [("n1", "+"), ("n2", "+")],
    ]


@pytest.mark.parametrize(("alphabet", "identity"), [(DNA, 97), (DNA, 90), (PROTEIN, 90)])
def test_evenly_spaced_changes_just_at_the_threshold_are_found(route, alphabet, identity):
    letters = "".join(Random(2).choices(alphabet, k=300))

    def with_changes(count):
        places = {4 + number * 290 // count for number in range(count)}
        other = dict(zip(alphabet, alphabet[1:] + alphabet[0], strict=True))
        return "".join(other[each] if at in places else each for at, each in enumerate(letters))

    allowed = 3 * (100 - identity)
    assert len(list(Cluster(identity).run([letters, with_changes(allowed)]))) == 1
    assert len(list(Cluster(identity).run([letters, with_changes(allowed + 1)]))) == 2


def test_pieces_of_any_length_are_dereplicated(route):
    random = Random(3)
    wholes = ["".join(random.choices(DNA, k=500)) for _ in range(20)]
    pieces = [
        whole[100 : 100 + size] for whole, size in zip(wholes, range(4, 200, 10), strict=True)
    ]
    pieces[::2] = map(reverse_complement, pieces[::2])
    found = [each.representative.letters for each in Cluster(100).run(wholes + pieces)]
    assert sorted(found) == sorted(wholes)


def test_reads_with_scattered_unknown_bases_join_their_copies():
    random = Random(6)
    reads = ["".join(random.choices(DNA, k=60)) for _ in range(600)]
    masked = [
        "".join("N" if at % 11 == 5 else each for at, each in enumerate(one)) for one in reads
    ]
    assert len(list(Cluster().run(reads + masked))) == len(reads)


def test_a_few_long_unrelated_records_are_not_aligned():
    """That would take hours."""
    random, bases = Random(7), DNA.encode() * 64
    genomes = [random.randbytes(2_000_000).translate(bases).decode() for _ in range(2)]
    assert len(list(Cluster().run(genomes))) == 2


def test_abundance_outranks_length_and_adds_up_over_copies(route):
    letters = "".join(Random(4).choices(DNA, k=200))
    records = {"long;size=5": letters, "a;size=3": letters[:190], "b;size=4;": letters[:190]}
    [cluster] = Cluster().run(records)
    assert (cluster.representative.name, cluster.size) == ("b;size=4;", 12)


def test_a_large_input_skips_kmers_and_still_finds_every_relative(kernel_set):
    random = Random(5)
    founders = [bytes(random.choices(b"ACDEFGHIKLMNPQRSTVWY", k=3000)).decode() for _ in range(30)]
    filler = random.randbytes(4_400_000).translate(PROTEIN.encode() * 12 + b"W" * 16).decode()
    others = [filler[at : at + 20_000] for at in range(0, len(filler), 20_000)]
    relatives = [
        mutated(random, letters[: 60 + 50 * number], 0.06, PROTEIN)
        for number, letters in enumerate(founders)
    ]
    found = [each.representative.letters for each in Cluster().run(founders + others + relatives)]
    assert sorted(found) == sorted(founders + others)
