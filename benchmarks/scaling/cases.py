"""Each command, with inputs that can grow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from aligncli import View
from aligncli.formats.output import PICTURE_FORMATS
from benchmarks.scaling import inputs
from benchmarks.workloads import Records

Maker = Callable[[int, int], Records]


@dataclass(frozen=True)
class Case:
    """A job on its usual input, and the powers of the count and the length in its work."""

    command: str
    job: str
    makers: Sequence[Maker]
    count: int
    length: int
    powers: tuple[int, int] = (1, 1)  # 0 for what the inputs do not depend on
    options: Mapping[str, object] = field(default_factory=dict)  # keywords; a maker gives a file
    side_files: Sequence[str] = ()  # such as tree_out
    other_formats: Sequence[str] = ()  # of its job, which need other options or other sizes


GENES, PAIRS = (inputs.genes,), (inputs.ancestor, inputs.genes)
READS, FAMILIES = (inputs.reads, inputs.genome), (inputs.few_proteins, inputs.protein_families)
SPLICED = inputs.cdnas, inputs.spliced_genes
TEXT_FORMATS = [name for name in View.formats if name not in PICTURE_FORMATS]
CASES = {
    "global": Case("global", "Global", PAIRS, 500, 1000, (1, 2), other_formats=("bed", "gff3")),
    "local": Case("local", "Local", PAIRS, 300, 1000, (1, 2), other_formats=("bed", "gff3")),
    "editdist": Case("editdist", "EditDistance", PAIRS, 500, 1000, (1, 2)),
    "lcs": Case("lcs", "Lcs", PAIRS, 500, 1000, (1, 2)),
    "splice": Case(
        "global", "Global", SPLICED, 100, 1500, (1, 2), {"splice": True, "zipped": True}
    ),
    "compare": Case(
        "compare",
        "Compare",
        (inputs.rows,),
        100,
        10_000,
        options={"reference": inputs.ancestor},
        side_files=("consensus_out", "alignment_out"),
    ),
    "msa-genes": Case("msa", "Msa", GENES, 600, 200, (2, 2), side_files=("tree_out",)),
    "msa-proteins": Case(
        "msa", "Msa", (inputs.proteins,), 20, 150, (3, 2), side_files=("confidence_out",)
    ),
    "view": Case("view", "View", (inputs.rows,), 100, 3000, other_formats=PICTURE_FORMATS),
    "view-figures": Case(
        "view", "View", (inputs.rows,), 10, 200, (1, 1), {}, ("logo_out",), TEXT_FORMATS
    ),
    "view-tables": Case(
        "view",
        "View",
        (inputs.rows,),
        200,
        10_000,
        (2, 1),
        {"variable": True},
        ("snps_out", "identities_out", "tree_out", "constant_out"),
        PICTURE_FORMATS,
    ),
    "search-proteins": Case(
        "search", "Search", FAMILIES, 2000, 300, (1, 2), side_files=("hits_out", "targets_out")
    ),
    "search-fast": Case("search", "Search", FAMILIES, 5000, 300, (1, 2), {"method": "fast"}),
    "search-dna": Case("search", "Search", READS, 1000, 500),
    "search-k": Case("search", "Occurrences", READS, 2000, 500, options={"edits": 3}),
    "index": Case("index", "Index", (inputs.cdnas,), 1000, 1000),
    "pcr": Case(
        "pcr",
        "Pcr",
        (inputs.templates,),
        2000,
        1000,
        options=dict(zip(("forward", "reverse"), inputs.PRIMERS, strict=True)),
    ),
    "cluster": Case(
        "cluster", "Cluster", (inputs.protein_families,), 2000, 300, (1, 2), {}, ("members_out",)
    ),
    "score": Case("score", "Score", (inputs.rows,), 200, 3000),
    "dotplot": Case("dotplot", "Dotplot", (inputs.cdnas,), 20, 2000, other_formats=("plain",)),
    "suffixes": Case("textbook suffixes", "Suffixes", (inputs.ancestor,), 1, 1000, (0, 2)),
    "bwt": Case("textbook bwt", "Bwt", (inputs.ancestor,), 1, 100_000, (0, 1)),
}
