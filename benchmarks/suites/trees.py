"""From samples or families to a tree, beside minimap2, fastANI and FastTree."""

import io
import re
import shlex
import sys
from pathlib import Path
from statistics import mean

from Bio import Phylo, SeqIO

from benchmarks.checks import rows
from benchmarks.job import BenchmarkError, Command, Job, Scratch, Verdict, Workload, aligncli

FOLDER, REFERENCE = Scratch(""), Workload("aureus_col")
STRAINS = [
    Workload(name)
    for name in [
        "aureus_col",
        "aureus_n315",
        "aureus_usa300_contigs",
        "cholerae_o395",
        "cholerae_h1",
        "pylori_g27",
        "pylori_sjm180",
    ]
]


def simulating(kind: str, count: int, *files: Workload) -> tuple[Command]:
    """The setup of a job."""
    return ((sys.executable, "-m", "benchmarks.simulated_trees", kind, FOLDER, str(count), *files),)


def script(lines: str, *files: Workload) -> Command:
    """Shell commands in the job's folder. In them, `aligncli` runs on one thread."""
    function = f'aligncli() {{ {shlex.join(aligncli(threads=None))} "$@" --threads 1; }}'
    return "sh", "-ec", f'{function}; cd "$0"; {lines}', FOLDER, *files


def splits(newick: str, names: set[str], least_support: int = 0) -> set[frozenset[str]]:
    """The inner branches among these leaves, each as its side that lacks the first name."""
    inner = Phylo.read(io.StringIO(newick), "newick").get_nonterminals()
    supported = (node for node in inner if (node.confidence or 0) >= least_support)
    sides = ({leaf.name for leaf in node.get_terminals()} & names for node in supported)
    turned = (names - side if min(names) in side else side for side in sides)
    return {frozenset(side) for side in turned if 1 < len(side) < len(names) - 1}


def share_of_splits(newick: str, truth: str, least_support: int = 0) -> float:
    """How much of the second tree, or of its well supported splits, the first has."""
    names = {leaf.name for leaf in Phylo.read(io.StringIO(truth), "newick").get_terminals()}
    true = splits(truth, names, least_support)
    return len(true & splits(newick, names)) / len(true)


def solves_outbreak(_: Path, __: Path, folder: Path, table: Path) -> Verdict:
    """Every distance is exact, and the tree of the core has 95% of the true splits."""
    (_, *names), *lines = rows(table)
    found = {
        (name, other): cell
        for name, *cells in lines
        for other, cell in zip(names, cells, strict=True)
    }
    wrong = sum(found[one, other] != count for one, other, count in rows(folder / "truth.tsv")) // 2
    share = share_of_splits(*((folder / name).read_text() for name in ("tree.nwk", "truth.nwk")))
    return Verdict(
        f"{wrong} wrong distances, {share:.1%} of the splits", not wrong and share >= 0.95
    )


def outbreak(name: str, count: int, megabytes: int, **rules: bool) -> Job:
    """The true distances are those over all columns, so the setup counts them without --core."""
    comparing = 'aligncli compare -r "$1" isolates/*.fa --alignment-out all.fa --summary'
    viewing = "--variable --snps-out core.tsv --bootstrap 100 --root midpoint --tree-out tree.nwk"
    counting = "aligncli view all.fa --variable --snps-out all.tsv"
    return Job(
        name,
        script(f"{comparing}; aligncli view all.fa --core 95 {viewing} -o sites.fa", REFERENCE),
        script('minimap2 -t 1 -c --cs -x asm5 "$1" isolates/*.fa', REFERENCE),
        "minimap2",
        solves_outbreak,
        target=3,
        megabytes=megabytes,
        setup=(
            *simulating("outbreak", count, REFERENCE),
            script(f"{comparing}; {counting}", REFERENCE),
        ),
        references=(FOLDER, Scratch("all.tsv")),
        **rules,
    )


def agrees_with_fastani(ours: Path, peer: Path) -> Verdict:
    """Above 90%, we are within 0.5 of fastANI, and within 0.1 of ourselves the other way round."""
    stems = [each.name for each in STRAINS]
    lines = list(rows(ours))
    samples = dict(zip(dict.fromkeys(row[0] for row in lines), stems, strict=True))
    own = {(samples[sample], reference): float(identity) for sample, reference, identity in lines}
    theirs = {(Path(row[0]).stem, Path(row[1]).stem): float(row[2]) for row in rows(peer)}
    close = [pair for pair, identity in theirs.items() if identity > 90 and pair[0] != pair[1]]
    apart = max(abs(own[pair] - theirs[pair]) for pair in close)
    uneven = max(abs(own[pair] - own[pair[::-1]]) for pair in close)
    return Verdict(
        f"{len(close)} pairs within {apart:.2f} of the peer, and {uneven:.2f} both ways",
        apart <= 0.5 and uneven <= 0.1,
    )


def rivals_fasttree(ours: Path, peer: Path, truths: Path) -> Verdict:
    """Our share of the true splits is within 5 points of the peer's."""
    true = re.findall(r"\(\S+;", truths.read_text())
    own, theirs = (
        mean(share_of_splits(*pair) for pair in zip(file.read_text().split(), true, strict=True))
        for file in (ours, peer)
    )
    return Verdict(f"{own:.1%} of the true splits, against {theirs:.1%}", own >= theirs - 0.05)


def has_sound_supports(ours: Path, _: Path, truths: Path) -> Verdict:
    """Nearly all splits with a support of 70 or more are true."""
    share = share_of_splits(re.findall(r"\(\S+;", truths.read_text())[1], ours.read_text(), 70)
    return Verdict(f"{share:.1%} of the splits with 70 or more are true", share >= 0.95)


def aligns_all(_: Path, __: Path, folder: Path) -> Verdict:
    """Each family has a file with its own letters."""
    files = list((folder / "families").iterdir())
    for file in files:
        given, aligned = (SeqIO.parse(each, "fasta") for each in (file, folder / "out" / file.name))
        if [each.seq for each in given] != [each.seq.replace("-", "") for each in aligned]:
            raise BenchmarkError(f"the alignment of {file.name} has other letters")
    return Verdict(f"{len(files):,} alignments")


EACH_FAMILY = "for each in family?_TRUE.fas; do {}; done"
JOBS = [
    outbreak("outbreak", 40, 500),
    outbreak("outbreak-x10", 400, 2000, once=True),
    Job(
        "ani",
        aligncli(
            *("compare", *STRAINS, *(word for each in STRAINS for word in ("-r", each))),
            *("--summary", "--no-header", "--columns", "sample,reference,identity"),
        ),
        script(
            'printf "%s\\n" "$@" >list; fastANI --ql list --rl list -o ani >&2; cat ani', *STRAINS
        ),
        "fastANI",
        agrees_with_fastani,
        megabytes=500,
        once=True,
    ),
    Job(
        "protein-trees",
        script(EACH_FAMILY.format("aligncli view $each --tree-out - -o rows.fa")),
        script(EACH_FAMILY.format("fasttree -quiet $each")),
        "FastTree",
        rivals_fasttree,
        target=2,
        setup=simulating("proteins", 250),
        references=(Scratch("trees.txt"),),
    ),
    Job(
        "bootstrap",
        aligncli(
            *("view", Scratch("family1_TRUE.fas"), "--bootstrap", "100", "--tree-out", "-"),
            *("-o", Scratch("rows.fa")),
        ),
        (),
        "",
        has_sound_supports,
        seconds=60,
        setup=simulating("proteins", 1000),
        references=(Scratch("trees.txt"),),
    ),
    Job(
        "each-family",
        script("aligncli msa --each families/*.fa -o out"),
        (),
        "",
        aligns_all,
        seconds=20,
        setup=simulating("families", 1000),
        references=(FOLDER,),
    ),
]
