"""The benchmark inputs, made on demand.

The sequences are public data from Debian packages, downloaded and unpacked but not
installed. Sampling is seeded, so every machine gets the same files.
"""

import gzip
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from Bio.Seq import reverse_complement
from Bio.SeqIO.FastaIO import SimpleFastaParser

from benchmarks.job import BenchmarkError
from benchmarks.planted import plant
from benchmarks.simulated_family import evolve, true_rows

PACKAGES = [
    *("mmseqs2-examples", "ragout-examples", "microbiomeutil-data"),
    *("resfinder-db", "vsearch-examples"),
]
SWISSPROT_PACKAGE = "metastudent-data"  # of 225 MB, so it is fetched only if it is needed
PYLORI_STRAINS = ["ELS37", "Gambia94_24", "Puno120", "SJM180"]
GROWTH_LENGTHS = {"10kb": 10_000, "100kb": 100_000, "1Mb": 1_000_000}
GROWTH_DIVERGENCES = 1, 10, 30  # edits in a hundred letters

Records = list[tuple[str, str]]
Workloads = Iterator[tuple[str, Records]]


def path(name: str, folder: Path) -> Path:
    """The file of a workload, which is made if it is missing."""
    file = folder / f"{name}.fa"
    if not file.exists():
        (make_swissprot if name == "swissprot" else make_all)(folder)
    return file


def make_all(folder: Path) -> None:
    """Writes every workload into the folder."""
    print(f"Making the workloads in {folder}", file=sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:
        root = Path(scratch)
        unpack_packages(root, PACKAGES)
        # One generator serves them all, so a new workload goes last or it changes the others.
        random = Random(1)
        groups = proteins, rrna, ecoli, aureus, pylori, family, long_pairs, decoys, large, strains
        for group in (*groups, samples, noisy_reads, resistance_genes, markers):
            for name, records in group(root, random):
                write(folder / f"{name}.fa", records)


def make_swissprot(folder: Path) -> None:
    """Writes the part of Swiss-Prot that a Debian package holds as a BLAST database."""
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:
        root = Path(scratch)
        unpack_packages(root, [SWISSPROT_PACKAGE])
        database = next(root.rglob("BPO/goasp.fasta.pin")).with_suffix("")
        command = "blastdbcmd", "-db", database, "-entry", "all", "-out", root / "swissprot.txt"
        subprocess.run(command, check=True)
        records = [(name.split("|")[0], letters) for name, letters in read(root, "swissprot.txt")]
        write(folder / "swissprot.fa", records)


def unpack_packages(root: Path, packages: list[str]) -> None:
    """Downloads the Debian packages that hold the sequences, and unpacks them."""
    try:
        subprocess.run(["apt-get", "-qq", "download", *packages], cwd=root, check=True)
        for package in root.glob("*.deb"):
            subprocess.run(["dpkg", "-x", package, root], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise BenchmarkError(
            f"cannot fetch the workloads: {error}\n"
            "On Debian, run `apt-get update` first. Elsewhere, name a copy with --workloads."
        ) from error


def read(root: Path, name: str) -> Records:
    """The records of an unpacked file, in upper case."""
    file = next(root.rglob(name))
    opener = gzip.open if file.suffix == ".gz" else open
    with opener(file, "rt", encoding="latin-1") as handle:
        return [(title.split()[0], letters.upper()) for title, letters in SimpleFastaParser(handle)]


def genome(root: Path, strain: str) -> str:
    """The first sequence of a strain."""
    return read(root, f"{strain}.fasta.gz")[0][1]


def write(file: Path, records: Records) -> None:
    """Writes records as FASTA."""
    # An interrupted run must not leave half a workload to be timed later.
    partial = file.with_suffix(".partial")
    with partial.open("w") as handle:
        for title, sequence in records:
            handle.write(f">{title}\n")
            handle.writelines(sequence[at : at + 80] + "\n" for at in range(0, len(sequence), 80))
    partial.replace(file)


def mutate(random: Random, sequence: str, edits: int) -> str:
    """A copy of DNA with so many random substitutions, insertions and deletions."""
    letters = list(sequence)
    for _ in range(edits):
        at, kind = random.randrange(len(letters)), random.random()
        if kind < 0.6:
            letters[at] = random.choice("ACGT".replace(letters[at], ""))
        elif kind < 0.8:
            letters.insert(at, random.choice("ACGT"))
        else:
            del letters[at]
    return "".join(letters)


def windows(random: Random, sequence: str, count: int, length: int) -> list[tuple[int, str]]:
    """Random pieces of a sequence, each with its start."""
    starts = [random.randrange(len(sequence) - length) for _ in range(count)]
    return [(start, sequence[start : start + length]) for start in starts]


def numbered(prefix: str, sequences: list[str]) -> Records:
    """Records whose names are a prefix and a number."""
    return [(f"{prefix}{number}", sequence) for number, sequence in enumerate(sequences)]


def proteins(root: Path, _: Random) -> Workloads:
    """Protein queries, and a database for them."""
    queries = read(root, "QUERY.fasta.gz")
    yield "one_protein", queries[:1]
    yield "prot_q20", queries[:20]
    yield "prot_q100", queries[:100]
    yield "prot_q500", queries
    database = read(root, "DB.fasta.gz")
    yield "prot_db", database
    Random(3).shuffle(database)
    yield "prot_q2000", database[:2000]
    yield "prot_320", [next(record for record in database if len(record[1]) == 320)]


def rrna(root: Path, random: Random) -> Workloads:
    """Samples of 16S genes, and a reference alignment."""
    genes = random.sample(read(root, "rRNA16S.gold.fasta"), 1000)
    yield "16s_100", genes[:100]
    yield "16s_1000", genes
    # The curated rows lack letters here and there, and only whole ones can be compared.
    curated = {name: row.replace(".", "-") for name, row in read(root, "*.NAST_ALIGNED.fasta")}
    whole = [name for name, gene in genes if curated.get(name, "").replace("-", "") == gene]
    yield "16s_1000_reference", [(name, curated[name]) for name in whole]


def ecoli(root: Path, random: Random) -> Workloads:
    """The E. coli genome, with short pairs, guides and reads taken from it."""
    reference = genome(root, "MG1655-K12")
    yield "ecoli", [("MG1655", reference)]

    short = [piece for _, piece in windows(random, reference, 200_000, 150)]
    yield "short_a", numbered("a", short)
    yield "short_b", numbered("b", [mutate(random, piece, random.randrange(16)) for piece in short])
    yield "guides", numbered("g", [piece for _, piece in windows(random, reference, 100, 23)])

    reads = []
    for number, (start, piece) in enumerate(windows(random, reference, 100_000, 100)):
        edits, strand = random.randrange(4), random.choice("+-")
        mutated = mutate(random, piece, edits)
        name = f"r{number}:{start + 1}:{strand}:{edits}"
        reads.append((name, mutated if strand == "+" else reverse_complement(mutated)))
    yield "reads", reads


def aureus(root: Path, _: Random) -> Workloads:
    """Matching stretches of two S. aureus strains."""
    first = genome(root, "COL")
    for size, strain, start, length in [
        ("100k", "N315", 1_000_000, 100_000),
        ("1m", "USA300_FPR3757", 1_700_000, 1_000_000),
    ]:
        second = genome(root, strain)
        first_start, second_start = shared_anchor(first, second, start)
        first_end, second_end = shared_anchor(first, second, start + length)
        yield f"aureus_{size}_a", [("COL", first[first_start:first_end])]
        yield f"aureus_{size}_b", [(strain, second[second_start:second_end])]
        if size == "1m":
            yield "aureus_10k_a", [("COL", first[first_start:][:10_000])]
            yield "aureus_10k_b", [(strain, second[second_start:][:10_000])]


def shared_anchor(first: str, second: str, at: int) -> tuple[int, int]:
    """Where each genome has the next 40-mer of `first` that is unique in both."""
    while first.count(kmer := first[at : at + 40]) != 1 or second.count(kmer) != 1:
        at += 40
    return at, second.index(kmer)


def pylori(root: Path, random: Random) -> Workloads:
    """Pieces of one H. pylori strain, and the genomes of four others."""
    pieces = windows(random, genome(root, "G27"), 1000, 1000)
    queries = [(f"G27_{start + 1}", piece) for start, piece in pieces]
    yield "pylori_q", queries
    yield "pylori_q100", queries[:100]
    yield "one_gene", queries[:1]
    yield "pylori_db", [(strain, genome(root, strain)) for strain in PYLORI_STRAINS]


def family(root: Path, random: Random) -> Workloads:
    """A simulated family of 10,000 proteins, and the true alignment of a hundred."""
    real = (letters for _, letters in read(root, "DB.fasta.gz") if len(letters) == 300)
    members = evolve(random, next(letters for letters in real if "X" not in letters), 10_000)
    yield "family_10000", numbered("p", ["".join(dict(member).values()) for member in members])
    yield "family_10000_reference", numbered("p", true_rows(members[:100]))


def long_pairs(root: Path, random: Random) -> Workloads:
    """Long pairs of several lengths and divergences."""
    reference = genome(root, "MG1655-K12")
    yield "ecoli_dh1", [("DH1", genome(root, "DH1"))]
    yield "unrelated_a", [("MG1655", reference[500_000:600_000])]
    yield "unrelated_b", [("COL", genome(root, "COL")[1_000_000:1_100_000])]
    yield "query_1k", [("query", mutate(random, reference[3_000_000:3_001_000], 50))]
    for size, length in GROWTH_LENGTHS.items():
        pieces = [reference[start : start + 1000] for start in range(0, length, 1000)]
        for percent in GROWTH_DIVERGENCES:
            copy = "".join(mutate(random, piece, 10 * percent) for piece in pieces)
            yield f"growth_{size}_{percent}", [("original", reference[:length]), ("copy", copy)]


def decoys(root: Path, random: Random) -> Workloads:
    """Proteins that are related to nothing, but keep the local composition of real ones."""

    def shuffled(letters: str) -> str:
        pieces = (letters[at : at + 10] for at in range(0, len(letters), 10))
        return "".join("".join(random.sample(piece, len(piece))) for piece in pieces)[::-1]

    yield "prot_decoy", [(name, shuffled(letters)) for name, letters in read(root, "DB.fasta.gz")]


def large(root: Path, _: Random) -> Workloads:
    """Databases of about 100 MB, made of ten copies of smaller ones."""
    genomes = [(strain, genome(root, strain)) for strain in [*PYLORI_STRAINS, "MG1655-K12"]]
    for name, records in ("prot_db", read(root, "DB.fasta.gz")), ("genomes", genomes):
        copies = [(f"c{copy}_{title}", letters) for copy in range(10) for title, letters in records]
        yield f"{name}_x10", copies


def strains(root: Path, random: Random) -> Workloads:
    """One region of 200 kb in two S. aureus strains, and in simulated descendants of theirs."""
    first, second = genome(root, "COL"), genome(root, "USA300_FPR3757")
    starts, ends = (shared_anchor(first, second, at) for at in (1_900_000, 2_100_000))
    family = [first[starts[0] : ends[0]], second[starts[1] : ends[1]]]
    for number in range(11):
        child, at = mutate(random, family[number // 2], 600), random.randrange(190_000)
        repeat = child[at : at + random.randrange(20, 900)] * random.randrange(4)
        family.append(child[:at] + repeat + child[at + 500 :])
    yield "strains", numbered("s", family)


def samples(root: Path, random: Random) -> Workloads:
    """Whole bacterial genomes, a real draft assembly, and one with planted changes."""
    strains = {
        "aureus_col": "COL",
        "aureus_n315": "N315",
        "aureus_usa300_contigs": "usa300_contigs",
        "cholerae_o395": "O395",
        "cholerae_h1": "H1",
        "pylori_g27": "G27",
        "pylori_sjm180": "SJM180",
    }
    for name, strain in strains.items():
        yield name, read(root, f"{strain}.fasta.gz")
    contigs, changes = plant(genome(root, "COL"), random)
    yield "planted", numbered("contig", contigs)
    yield "planted_changes", [(":".join(map(str, change)), "") for change in sorted(changes)]


def noisy_reads(root: Path, random: Random) -> Workloads:
    """Pieces of E. coli of 10 kb, and copies of them with 6% edits."""
    pieces = [piece for _, piece in windows(random, genome(root, "MG1655-K12"), 500, 10_000)]
    yield "long_a", numbered("a", pieces)
    yield "long_b", numbered("b", [mutate(random, piece, 600) for piece in pieces])


def resistance_genes(root: Path, _: Random) -> Workloads:
    """The alleles of ResFinder's database."""
    files = sorted(file.name for file in root.rglob("resfinder/db/*.fsa"))
    yield "resistance_genes", [record for name in files for record in read(root, name)]


def markers(root: Path, _: Random) -> Workloads:
    """All the 16S genes, and 18S amplicons with their abundances."""
    yield "16s_all", read(root, "rRNA16S.gold.fasta")
    yield "amplicons", read(root, "BioMarKs50k.fsa.gz")
