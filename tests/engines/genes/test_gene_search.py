"""`search --splice`, on simulated genomes."""

import pytest
from Bio.Seq import translate
from coding_genes import CodingGene, ranges
from command_line import aligncli, table, write_fasta
from oracle import coding_dna, mutate

from aligncli.core.alphabets import reverse_complement

GENES = [CodingGene(seed, 260, (100, 251, 402, 600), 700) for seed in range(6)]
KINDS = pytest.mark.parametrize("kind", ["protein", "cds"])
SEARCH = "search --splice"


def files(folder, kind, genome, genes=GENES[:1]):
    queries = {f"q{number}": getattr(gene, kind) for number, gene in enumerate(genes)}
    return write_fasta(folder / "queries.fa", queries), write_fasta(folder / "genome.fa", genome)


def draft(folder, kind):
    contigs = {f"c{at}": gene.on_strand("+-"[at % 2])[0] for at, gene in enumerate(GENES[:5])}
    contigs |= {f"empty{number}": GENES[0].dna(2000) for number in range(30)}
    return files(folder, kind, contigs, GENES)


@KINDS
def test_each_query_gets_its_gene_as_local_gives_it(kind, tmp_path):
    inputs, columns = draft(tmp_path, kind), "query,target,exons,status,score,cigar,tstart,tend"
    found = table(SEARCH, *inputs, columns=columns)
    assert [row[:4] for row in found] == [
        [f"q{at}", f"c{at}", ranges(gene.on_strand("+-"[at % 2])[1]), "exact"]
        for at, gene in enumerate(GENES[:5])
    ]
    pairs = table("local --splice", *inputs, columns=columns)
    assert found == [row for row in pairs if row[0][1:] == row[1][1:]]
    assert table(SEARCH, "--misses", *inputs, columns="query,target,status")[-1] == ["q5", "*", "*"]


@KINDS
@pytest.mark.parametrize("chosen", ["gff3", "bed", "plain", "paf", "blast6", "tsv"])
def test_an_index_threads_and_shards_change_nothing(kind, chosen, tmp_path):
    queries, genome = draft(tmp_path, kind)
    assert aligncli("index", genome, "-o", tmp_path / "genome.idx").status == 0
    command = SEARCH, "-f", chosen, queries
    whole = aligncli(*command, genome, "-j 1").out
    assert "q4" in whole
    assert aligncli(*command, tmp_path / "genome.idx", "-j 3").out == whole
    assert "".join(aligncli(*command, genome, f"--shard {at}/2").out for at in (1, 2)) == whole


@KINDS
@pytest.mark.parametrize("order", [1, -1])
def test_paralogues_and_retrocopies_are_genes_of_their_own(kind, order, tmp_path):
    gene = GENES[0]
    paralogue = "".join(
        gene.random.choice("ACGT") if at % 17 == 2 else base
        for at, base in enumerate(gene.cds[:-3])
    )
    copies = {"gene": gene.letters, "retrocopy": gene.dna(99) + gene.cds + gene.dna(99)}
    copies["paralogue"] = gene.built(paralogue + "TAA")[0]
    names = list(copies)[::order]
    starts = {name: sum(len(copies[each]) for each in names[: names.index(name)]) for name in names}
    inputs = files(tmp_path, kind, {"chromosome": "".join(map(copies.get, names))})
    assert [row[0] for row in table(SEARCH, *inputs, columns="exons")] == [
        ranges(gene.exons, starts["gene"]),
        ranges([(99, 99 + len(gene.cds))], starts["retrocopy"]),
        ranges(gene.exons, starts["paralogue"]),
    ]
    [[best]] = table(SEARCH, "--max-hits 1", *inputs, columns="exons")
    assert best == ranges(gene.exons, starts["gene"])


@KINDS
def test_a_gene_on_two_contigs_is_split_and_passes_as_one(kind, tmp_path):
    gene = GENES[0]
    cut = gene.exons[1][1] + 300
    contigs = {"left": gene.letters[:cut], "right": reverse_complement(gene.letters[cut + 50 :])}
    inputs = files(tmp_path, kind, contigs)
    found = table(SEARCH, "--min-query-cover 95", *inputs, columns="target,strand,status")
    assert found == [["left", "+", "split"], ["right", "-", "split"]]


@KINDS
def test_an_exon_in_a_gap_of_the_assembly_breaks_no_gene(kind, tmp_path):
    gene = GENES[0]
    start, end = gene.exons[2]
    scaffold = gene.letters[: start - 80] + "N" * 300 + gene.letters[end + 70 :]
    assert table(SEARCH, *files(tmp_path, kind, [scaffold]), columns="status") == [["partial"]]


def test_a_protein_that_spans_two_units_of_a_tandem_array_finds_its_place(tmp_path):
    gene = CodingGene(8, 170, ())
    units = [coding_dna(gene.random, gene.relative(0.06)) for _ in range(6)]
    array = "".join(units)
    inputs = (
        write_fasta(tmp_path / "p.fa", [translate(array[1020:1590])]),
        write_fasta(tmp_path / "g.fa", [array]),
    )
    assert table(SEARCH, *inputs, columns="tstart,tend,identity")[0] == ["1021", "1590", "100"]


def test_a_long_single_exon_beats_its_diverged_copy(tmp_path):
    gene = CodingGene(7, 1500, ())
    genome = {"copy": mutate(gene.random, gene.letters, 0.05), "own": gene.letters}
    inputs = files(tmp_path, "cds", genome, [gene])
    assert table(SEARCH, *inputs, columns="target") == [["own"], ["copy"]]


@KINDS
def test_a_lost_base_is_a_frameshift(kind, tmp_path):
    contigs = {}
    for number, gene in enumerate(GENES):
        place = gene.exons[number % 5][0] + 40
        contigs[f"c{number}"] = gene.letters[:place] + gene.letters[place + 1 :]
    inputs = files(tmp_path, kind, contigs, GENES)
    assert (
        table(SEARCH, *inputs, columns="status,frameshifts,stops") == [["frameshift", "1", "0"]] * 6
    )


@KINDS
def test_hits_out_has_the_spliced_sequence(kind, tmp_path):
    assert aligncli(SEARCH, *draft(tmp_path, kind), "--hits-out", tmp_path / "out.fa").status == 0
    records = (tmp_path / "out.fa").read_text().split(">")[1:]
    assert ["".join(each.split("\n")[1:]) for each in records] == [each.cds for each in GENES[:5]]


def test_the_best_protein_of_a_locus_is_chosen(tmp_path):
    gene = GENES[0]
    proteins = {"far": gene.relative(0.2), "own": gene.protein, "twin": gene.protein}
    inputs = (
        write_fasta(tmp_path / "p.fa", proteins),
        write_fasta(tmp_path / "g.fa", [gene.letters]),
    )
    found = table(SEARCH, "--best-per-locus", *inputs, columns="query,status,ties")
    assert found == [["own", "exact", "twin"]]


def test_a_genome_beyond_the_memory_limit_is_refused(tmp_path):
    genome = {f"c{number}": "ACGT" * 250_000 for number in range(60)}
    outcome = aligncli(SEARCH, "--max-memory 100M", *files(tmp_path, "cds", genome))
    assert (outcome.status, "holds the genome" in outcome.err) == (1, True)
