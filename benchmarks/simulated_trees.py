"""Data whose tree is known: python -m benchmarks.simulated_trees KIND FOLDER COUNT [FILE]."""

import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from random import Random

from Bio import SeqIO
from Bio.Seq import reverse_complement

from benchmarks import workloads
from benchmarks.planted import unique_places
from benchmarks.simulated_family import RESIDUES, evolve

SEED, JOINTS, CONTIGS, LOSSES = 11, 300, 60, 6
TREE_DEPTHS = 0.5, 1, 2, 3


def random_tree(random: Random, names: list[str]) -> tuple[str, list[frozenset[str]]]:
    """Newick without lengths, and the leaves below each node."""
    groups = [(name, frozenset([name])) for name in names]
    clades = [leaves for _, leaves in groups]
    while len(groups) > 1:
        (one, its), (other, theirs) = (groups.pop(random.randrange(len(groups))) for _ in "12")
        groups.append((f"({one},{other})", its | theirs))
        clades.append(its | theirs)
    return groups[0][0] + ";\n", clades


def outbreak(folder: Path, count: int, reference: Path) -> None:
    """Drafts with 2 to 12 SNPs on each branch. Each lacks a little, and the last lacks most."""
    genome, random = str(SeqIO.read(reference, "fasta").seq).upper(), Random(SEED)
    places = unique_places(genome, random)
    random.shuffle(places)
    joints = [0, *sorted(places[:JOINTS]), len(genome)]
    free = [place + offset for offset in range(300, -1, -50) for place in places[JOINTS:]]
    names = [f"isolate{number:03}" for number in range(count)]
    newick, clades = random_tree(random, names)
    snps = {name: set() for name in names}
    for clade in clades:
        own = [free.pop() for _ in range(random.randint(2, 12))]
        for name in clade:
            snps[name].update(own)
    stretches, every, hidden = list(pairwise(joints)), set().union(*snps.values()), {}
    (folder / "isolates").mkdir()
    for name in names:
        lost = set(random.sample(stretches[1:-1], LOSSES if name != names[-1] else 2 * JOINTS // 3))
        hidden[name] = {place for start, end in lost for place in every if start <= place < end}
        letters = list(genome)
        for place in snps[name]:
            letters[place] = reverse_complement(letters[place])
        cuts, contigs = set(random.sample(stretches, CONTIGS)), [""]
        for start, end in stretches:
            contigs += [""] * ((start, end) in cuts | lost)
            contigs[-1] += "" if (start, end) in lost else "".join(letters[start:end])
        turned = [random.choice([each, reverse_complement(each)]) for each in contigs if each]
        workloads.write(folder / "isolates" / f"{name}.fa", workloads.numbered("contig", turned))
    (folder / "truth.nwk").write_text(newick)
    (folder / "truth.tsv").write_text(
        "".join(
            f"{one}\t{other}\t{len((snps[one] ^ snps[other]) - hidden[one] - hidden[other])}\n"
            for one in names
            for other in names
        )
    )


def proteins(folder: Path, count: int) -> None:
    """INDELible's families of 300 residues, with indels and uneven rates, on trees of four depths.

    They evolve under WAG, which neither aligncli nor FastTree assumes.
    """
    blocks = ["[TYPE] AMINOACID 1", f"[SETTINGS] [output] FASTA [randomseed] {SEED}"]
    blocks.append("[MODEL] m [submodel] WAG [rates] 0 1 4 [indelmodel] POW 1.7 20 [indelrate] 0.01")
    for number, depth in enumerate(TREE_DEPTHS):
        blocks.append(
            f"[TREE] t{number} [unrooted] {count} 2.4 1.1 0.2566 {depth} [seed] {number + 1}"
        )
    numbers = range(len(TREE_DEPTHS))
    blocks += (f"[PARTITIONS] p{number} [t{number} m 300]" for number in numbers)
    blocks.append("[EVOLVE] " + " ".join(f"p{number} 1 family{number}" for number in numbers))
    (folder / "control.txt").write_text("\n".join(blocks) + "\n")
    subprocess.run(["indelible"], cwd=folder, stdin=subprocess.DEVNULL, check=True)


def families(folder: Path, count: int) -> None:
    """Families of four proteins of 100 to 600 residues."""
    random = Random(SEED)
    (folder / "families").mkdir()
    for number in range(count):
        ancestor = "".join(random.choices(RESIDUES, k=random.randint(100, 600)))
        members = ["".join(letter for _, letter in each) for each in evolve(random, ancestor, 4)]
        workloads.write(
            folder / "families" / f"{number}.fa", workloads.numbered("species", members)
        )


if __name__ == "__main__":
    kind, into, how_many, *files = sys.argv[1:]
    makers = {"outbreak": outbreak, "proteins": proteins, "families": families}
    makers[kind](Path(into), int(how_many), *map(Path, files))
