"""The note on records that lie on the other strand."""

from functools import partial
from random import Random

import pytest
from Bio import SeqIO
from command_line import DATA, aligncli, write_fasta
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence

from aligncli.core.alphabets import reverse_complement
from aligncli.core.records import Record
from aligncli.engines.msa.direction import reversed_records

surely_reversed_records = partial(reversed_records, needs_proof=True)

GENES = {record.id: str(record.seq) for record in SeqIO.parse(DATA / "16s.fa", "fasta")}


def records(sequences, flipped=()):
    return [
        Record(str(index), reverse_complement(letters) if index in flipped else letters)
        for index, letters in enumerate(sequences)
    ]


def gene_family(seed=1):
    random = Random(seed)
    gene = coding_dna(random, random_sequence(random, 150, AMINO_ACIDS), 1) + "TAA"
    return [gene[:at] + "GCT" * 3 + gene[at + 6 :] for at in (30, 90, 150, 300)]


def test_each_16s_gene_is_found_when_it_alone_is_reversed():
    assert surely_reversed_records(records(GENES.values())) == []
    for index in range(len(GENES)):
        assert surely_reversed_records(records(GENES.values(), [index])) == [index]


@pytest.mark.parametrize("adds", [False, True])
def test_a_record_is_flipped_and_named_unless_that_is_forbidden(adds, tmp_path):
    *others, odd = (letters[:400] for letters in list(GENES.values())[:4])
    old = write_fasta(tmp_path / "old.fa", others)
    new = write_fasta(tmp_path / "new.fa", {"odd": reverse_complement(odd)})
    inputs = [old, "--add", new] if adds else [old, new]
    outcome = aligncli("msa", inputs)
    assert outcome.err == "Note: reverse-complemented odd\n"
    assert aligncli("msa --adjust-direction", inputs) == outcome
    as_given = aligncli("msa --no-adjust-direction -f tsv", inputs)
    assert as_given.rows[-1][1].replace("-", "") == reverse_complement(odd)
    assert "reverse-complemented" not in as_given.err


@pytest.mark.parametrize("flipped", [[0], [2], [0, 1, 2], [0, 1, 2, 3]])
def test_genes_go_on_the_strand_without_inner_stops(flipped, tmp_path):
    genes = gene_family()
    path = write_fasta(tmp_path / "in.fa", [each.letters for each in records(genes, flipped)])
    names = ", ".join(f"s{index}" for index in flipped)
    adjusted = aligncli("msa --codon --adjust-direction -f tsv --no-header", path)
    assert [row.replace("-", "") for _, row in adjusted.rows] == genes
    assert adjusted.err == f"Note: reverse-complemented {names}\n"
    assert aligncli("msa --codon -f tsv --no-header", path) == adjusted


@pytest.mark.parametrize("options", ["--add", "--keep-length --add"])
def test_a_gene_with_no_shared_words_is_turned_by_its_stops(options, tmp_path):
    gene, stranger = gene_family()[0], gene_family(seed=2)[0]
    old = write_fasta(tmp_path / "old.fa", {"old": gene})
    new = write_fasta(tmp_path / "new.fa", {"good": stranger, "bad": reverse_complement(stranger)})
    outcome = aligncli("msa --codon --adjust-direction", old, options, new)
    assert outcome.err == "Note: reverse-complemented bad\n"


def test_relatives_keep_a_pseudogene_on_their_strand():
    random = Random(3)
    gene = "".join(random.choices(["GCC", "GGC", "CCG", "AAG", "GAC", "TTC", "ATG"], k=100))
    pseudogene = gene[:90] + "TGA" + gene[93:]  # whose other strand has no stop
    assert reversed_records(records([pseudogene]), genetic_code=1) == [0]
    relatives = [gene[:at] + "CTA" + gene[at:] for at in (30, 60)]
    assert reversed_records(records([pseudogene, *relatives]), genetic_code=1) == []


def test_a_distant_relative_is_turned_without_proof():
    for seed in range(10):
        random = Random(seed)
        gene = random_sequence(random, 300)
        relative = "".join(
            random.choice("ACGT") if random.random() < 0.35 else base for base in gene
        )
        assert reversed_records(records([gene, relative], [1])) == [1]


def test_an_existing_alignment_sets_the_direction():
    given = records(list(GENES.values())[:4], [1, 2, 3])
    assert surely_reversed_records(given) == [0]
    assert surely_reversed_records(given, fixed=1) == [1, 2, 3]


def test_near_copies_among_unrelated_records():
    random = Random(1)
    genome = random_sequence(random, 5000)
    sequences = [genome + "ACGT" * 50, *(mutate(random, genome, 0.01) for _ in range(6))]
    strangers = [random_sequence(random, 3000) for _ in range(9)]
    assert surely_reversed_records(records(sequences + strangers, [0, 4])) == [0, 4]
    assert reversed_records(records(sequences, [2, 4])) == [2, 4]


@pytest.mark.parametrize("length", [12, 60, 400, 3000])
@pytest.mark.parametrize(
    "kinds", [["ACGT"], ["AAAATTTTCG"], ["AAAAAGGCT", "TTTTTCCGA"], ["ACGTNN"]]
)
def test_unrelated_records_raise_no_alarm(length, kinds):
    random = Random(length)
    sequences = [random_sequence(random, length, random.choice(kinds)) for _ in range(40)]
    assert surely_reversed_records(records(sequences)) == []


def test_runs_and_simple_repeats_raise_no_alarm():
    random = Random(2)
    sequences = [
        random_sequence(random, 100) + unit * 300 + random_sequence(random, 100)
        for unit in ["A", "T", "CA", "TG", "CAG", "CTG", "N", "N", "R", "Y"]
    ]
    assert surely_reversed_records(records([*sequences, "N" * 2000, ""])) == []
