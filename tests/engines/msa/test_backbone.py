"""Large protein families, which are aligned around a backbone, and families with fragments."""

from random import Random

import pytest
from command_line import aligncli, write_fasta

from aligncli import Scoring, native
from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.engines.msa import tuning
from aligncli.engines.msa.backbone import choose_backbone
from aligncli.engines.msa.insertions import FittedRow, with_insertions
from aligncli.engines.msa.rows import GAP_BYTE, encode_row, packed
from aligncli.engines.msa.scores import GivenScores, pair_model
from aligncli.runtime.memory import Memory

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"


def changed(random, row, share):
    return "".join(random.choice(RESIDUES) if random.random() < share else each for each in row)


def true_rows(count, length=50, share=0.2, seed=1):
    """Ten subfamilies, each of which has lost three letters at its own place."""
    random = Random(seed)
    ancestor = changed(random, "A" * length, 1)
    parents = [changed(random, ancestor, share) for _ in range(10)]
    rows = []
    for number in range(count):
        row, start = changed(random, parents[number % 10], share), 10 + 3 * (number % 10)
        rows.append(row[:start] + "---" + row[start + 3 :])
    return rows


def unaligned(rows):
    return [row.replace("-", "") for row in rows]


def encoded(rows):
    return sorted(set(map(PROTEIN.encode, unaligned(rows))), key=lambda one: (len(one), one))


def q_score(rows, folder, method="auto"):
    path = write_fasta(folder / "in.fa", unaligned(rows))
    aligncli("msa --method", method, path, "-o", folder / "out.afa")
    reference = write_fasta(folder / "truth.afa", rows)
    options = "--columns q --no-header --reference"
    return float(aligncli("score", folder / "out.afa", options, reference).out)


@pytest.fixture
def family(tmp_path):
    rows = [*true_rows(510), "WWHHWW", "X" * 20]
    return write_fasta(tmp_path / "family.fa", unaligned(rows)), unaligned(rows)


def test_a_large_family_is_aligned_around_a_backbone(family, tmp_path):
    assert "backbone, protein" in aligncli("msa", family[0], "-f plain").out
    rows = true_rows(510)
    assert q_score(rows, tmp_path) >= q_score(rows, tmp_path, "fast") > 0.8


def test_rows_spell_their_input_on_every_kernel_set_and_thread_count(
    family, kernel_set, monkeypatch
):
    from aligncli.native.selection import kernel_module

    path, sequences = family
    found = aligncli("msa -f tsv --no-header --threads 3", path).rows
    assert unaligned(row for _, row in found) == sequences
    monkeypatch.setenv("ALIGNCLI_SIMD", "portable")
    kernel_module.cache_clear()
    assert found == aligncli("msa -f tsv --no-header --threads 1", path).rows


@pytest.mark.parametrize("option", ["", "--tree upgma"])
def test_a_saved_tree_gives_the_same_alignment(option, family, tmp_path):
    command, tree = f"msa {family[0]} -f tsv --no-header --order tree", tmp_path / "tree.nwk"
    first = aligncli(command, option, "--guide-tree-out", tree).rows
    assert aligncli(command, "--tree-in", tree).rows == first


def test_the_backbone_has_every_subfamily_and_no_fragment():
    rows = true_rows(600)
    rare = changed(Random(2), rows[0], 0.7)
    sequences = encoded([*rows, rare, *(row[:20] for row in rows[:200])])
    backbone = {sequences[index] for index in choose_backbone(sequences, PROTEIN, 1, Memory())}
    assert len(backbone) == 150
    assert min(map(len, backbone)) > 20
    assert backbone & set(encoded([rare]))
    assert all(backbone & set(encoded(rows[number::10])) for number in range(10))


def test_there_is_no_backbone_for_near_copies_or_a_long_sequence_or_without_memory():
    sequences = encoded(true_rows(600))
    assert not choose_backbone(encoded(true_rows(600, 200, share=0.02)), PROTEIN, 1, Memory())
    assert not choose_backbone([*sequences, bytes(4001)], PROTEIN, 1, Memory())
    assert not choose_backbone(sequences, PROTEIN, 1, Memory(limit=10**6, used=0))


def test_links_pair_letters_with_the_largest_sum_of_posteriors(kernel_set):
    rows = [encode_row(row, PROTEIN) for row in true_rows(11, share=0.3)]
    *members, query = (row.replace(GAP_BYTE, b"") for row in rows)
    weights, model = (
        [1 + number / 4 for number in range(10)],
        pair_model(GivenScores(Scoring().scheme(PROTEIN), False, (None, None)), [len(query)]),
    )
    posteriors = native.Posteriors(packed([*members, query]))
    posteriors.compute(model, 10, 0.01, native.Monitor())
    gains = [[0] * len(rows[0]) for _ in query]
    for number, weight in enumerate(weights):
        columns = [column for column, code in enumerate(rows[number]) if code != GAP_BYTE[0]]
        for at, to, share in posteriors.matches(10, number):
            gains[at][columns[to]] += weight * share
    gains = [[gain * (gain > 0.01 * sum(weights)) for gain in line] for line in gains]
    gains = [[line[at] for at, code in enumerate(rows[0]) if code != GAP_BYTE[0]] for line in gains]
    best = [0] * (len(members[0]) + 1)
    for line in gains:
        above, best = best, [0]
        for column, gain in enumerate(line):
            best.append(max(best[-1], above[column + 1], above[column] + gain))

    backbone = native.Backbone(rows[:10], weights)
    linked = backbone.profile(model, query, 2, range(10), 0.01, native.Monitor())
    only_links = native.ProfileCosts([[0] * 27] * 27, 0, 0, 0, 1)
    sides = linked, backbone.member_profile(0, 3)
    one, other = native.align_profiles(*sides, only_links, [], 10**6, native.Monitor())
    cells = (
        (one.count(0, 0, at), other.count(0, 0, at))
        for at in range(len(one))
        if one[at] == other[at] == 0
    )
    assert sum(gains[row][column] for row, column in cells) == pytest.approx(best[-1])


def test_a_huge_family_is_clustered_in_parts_and_linked_in_part(tmp_path, monkeypatch):
    rows = true_rows(510)
    whole = q_score(rows, tmp_path)
    monkeypatch.setattr(tuning, "MOST_CLUSTERED_AT_ONCE", 100)
    monkeypatch.setattr(tuning, "SEQUENCES_PER_SEED", 2)
    monkeypatch.setattr(tuning, "ALL_LINKED", 50)
    assert q_score(rows, tmp_path) > whole - 0.02


def test_insertions_at_one_place_share_their_columns():
    def placed(row, *insertions):
        return FittedRow(encode_row(row, DNA), [(at, DNA.encode(run)) for at, run in insertions])

    placements = [placed("AC"), placed("A-", (0, "T"), (1, "GG")), placed("AC", (1, "G"), (2, "T"))]
    rows = with_insertions(placements, lambda runs: [run.rjust(2, GAP_BYTE) for run in runs])
    assert rows == [encode_row(row, DNA) for row in ["-A--C-", "TAGG--", "-A-GCT"]]


def test_short_fragments_of_distant_members_find_their_columns(tmp_path):
    random, rows = Random(3), true_rows(40, length=200, share=0.25)
    for number in range(12, 40):
        start = random.randrange(40, 170)
        rows[number] = ("-" * start + rows[number][start : start + 25]).ljust(200, "-")
    assert q_score(rows, tmp_path) > 0.92


def test_a_piece_finds_its_parent_among_hundreds_with_the_same_conserved_words():
    random = Random(1)
    conserved = [random.randbytes(140).translate(bytes(range(4)) * 64) for _ in range(6)]
    genes = [
        b"".join(part + random.randbytes(4).translate(bytes(range(4)) * 64) for part in conserved)
        for _ in range(400)
    ]
    index = native.RelativeIndex(native.Sequences(b"".join(genes), [864] * 400), b"", 10, 1)
    found = [index.closest(genes[number][number : number + 700], 400) for number in range(40)]
    assert found == [(number, number, 700) for number in range(40)]
