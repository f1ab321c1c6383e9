"""Simulated inputs of any size. Each function takes a number of records and their length."""

from random import Random

from Bio.Seq import reverse_complement

from benchmarks.workloads import Records, mutate, numbered

BASES, RESIDUES = "ACGT", "ACDEFGHIKLMNPQRSTVWY"
PRIMERS = "GTGCCAGCAGCCGCGGTAA", "GGACTACAAGGGTATCTAAT"


def letters(seed: int, length: int, alphabet: str = BASES) -> str:
    """A random sequence."""
    return "".join(Random(seed).choices(alphabet, k=length))


def substituted(random: Random, sequence: str, share: float, alphabet: str = BASES) -> str:
    """A copy in which this share of the letters is drawn again."""
    changed = list(sequence)
    for at in random.sample(range(len(sequence)), max(round(share * len(sequence)), 4)):
        changed[at] = random.choice(alphabet)
    return "".join(changed)


def ancestor(_: int, length: int) -> Records:
    """The sequence that `genes` and `rows` descend from."""
    return [("ancestor", letters(0, length))]


def genes(count: int, length: int) -> Records:
    """Relatives with 2% edits."""
    random, first = Random(1), letters(0, length)
    return numbered("gene", [mutate(random, first, length // 50) for _ in range(count)])


def rows(count: int, length: int) -> Records:
    """An alignment of rows that descend from each other."""
    random, family = Random(1), [letters(0, length)]
    while len(family) < count:
        family.append(substituted(random, random.choice(family), 0.002))
    return numbered("row", family)


def proteins(count: int, length: int) -> Records:
    """One family, at about 60% identity."""
    random, first = Random(1), letters(0, length, RESIDUES)
    members = (substituted(random, first, 0.25, RESIDUES) for _ in range(count))
    return numbered("protein", [each[random.randrange(9) :] for each in members])


def protein_families(count: int, length: int) -> Records:
    """Families of five."""
    random = Random(1)
    firsts = (letters(number // 5, length, RESIDUES) for number in range(count))
    return numbered("protein", [substituted(random, each, 0.04, RESIDUES) for each in firsts])


def few_proteins(_: int, length: int) -> Records:
    """Queries for `protein_families`."""
    return protein_families(100, length)[::5]


def genome(_: int, length: int) -> Records:
    """One record, a thousand times as long as `length`."""
    return [("genome", letters(0, 1000 * length))]


def reads(count: int, length: int) -> Records:
    """Pieces of `genome` with 100 bases and two edits."""
    random, [(_, whole)] = Random(1), genome(1, length)
    starts = (random.randrange(len(whole) - 100) for _ in range(count))
    return numbered("read", [mutate(random, whole[at : at + 100], 2) for at in starts])


def spliced_genes(count: int, length: int) -> Records:
    """Genes whose exons are those of `cdnas`."""
    exons = (
        [cdna[at : at + 150] for at in range(0, length, 150)] for _, cdna in cdnas(count, length)
    )
    return numbered("gene", [f"GTAAGT{letters(1, 300)}TTTCAG".join(each) for each in exons])


def cdnas(count: int, length: int) -> Records:
    """Unrelated sequences."""
    return numbered("cdna", [letters(100 + number, length) for number in range(count)])


def templates(count: int, length: int) -> Records:
    """Each has one product of `PRIMERS`."""
    product = PRIMERS[0] + letters(1, 250) + reverse_complement(PRIMERS[1])
    return [(name, flank + product) for name, flank in cdnas(count, length)]
