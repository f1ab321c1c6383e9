"""The options that choose an output file, its format and its look."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from itertools import chain

from aligncli.core.errors import UsageError, kept_notes, note
from aligncli.core.options import FilePath, Options, lacking, option
from aligncli.formats.files import OpenFile, format_suffix, is_standard_output, is_terminal
from aligncli.formats.writers.base import BLAST_STANDARD, Style

SUFFIXES = {
    "plain": [".txt"],
    "tsv": [".tsv", ".tab"],
    "clustal": [".aln", ".clustal", ".clw"],
    "fasta": [".fa", ".fasta", ".afa", ".fas", ".fna", ".faa", ".mfa"],
    "sam": [".sam"],
    "paf": [".paf"],
    "jsonl": [".jsonl", ".ndjson"],
    "blast6": [".blast6", ".m8"],
    "bed": [".bed"],
    "gff3": [".gff3", ".gff"],
    "vcf": [".vcf"],
    "stockholm": [".sto", ".stk", ".stockholm"],
    "phylip": [".phy", ".phylip"],
    "nexus": [".nex", ".nexus", ".nxs"],
    "a3m": [".a3m"],
    "html": [".html", ".htm"],
    "svg": [".svg"],
    "pdf": [".pdf"],
    "png": [".png"],
}
_TREE_SUFFIXES = ".nwk .newick .tre .tree .dnd"
# Formats and compressions that nothing here writes under these names.
_FOREIGN_SUFFIXES = (
    ".a2m .msf .maf .axt .psl .chain .delta .meg .mega .pir .selex .xmfa "
    ".hmm .pssm .gtf .gb .gbk .genbank .embl .fq .fastq .ffn .bam .cram .bcf .gvcf "
    ".bedpe .bb .bigbed .wig .bedgraph .gaf .gfa .csv .json .xml .asn .yaml .parquet .xls .xlsx "
    ".doc .docx .rtf .jpg .jpeg .tif .tiff .eps .ps "
    ".zip .tar .tgz .7z .gzip .bzip2 .zstd .lz4 .lzma"
)
_TELLING_SUFFIXES = {
    *chain(*SUFFIXES.values()),
    *_TREE_SUFFIXES.split(),
    *_FOREIGN_SUFFIXES.split(),
} - {".txt"}
FORMATS_WITH_COLUMNS = ("tsv", "jsonl", "blast6")
PICTURE_FORMATS = ("svg", "pdf", "png")
LINE_WIDTH = 60
# Other programs wrap the rows of these formats, so a user may expect that.
_UNWRAPPED_FORMATS = ("stockholm", "phylip", "nexus", "a3m")
_file_option = partial(option, None, metavar="FILE", is_path=True, parse=OpenFile.of)


def _parse_columns(given: str | Iterable[str]) -> tuple[str, ...]:
    """They may also be written as for BLAST's -outfmt: "6 std qlen"."""
    names = re.split(r"\s*,\s*|\s+", given.strip()) if isinstance(given, str) else list(given)
    if not all(isinstance(name, str) for name in names):
        raise ValueError("each must be a str")
    names = [name.strip().lower() for name in names[names[:1] == ["6"] :]]
    return tuple(chain.from_iterable(BLAST_STANDARD if name == "std" else [name] for name in names))


@dataclass(frozen=True)
class Output(Options):
    """Where results are written, and how. A path may be an open file, or None to print."""

    path: FilePath | None = _file_option(
        "Write here. The file appears only when it is complete.", flags=("-o", "--output")
    )
    _: KW_ONLY
    format: str | None = option(None, "The format.", "NAME", flags=("-f", "--format"))
    columns: Sequence[str] = option(
        (),
        "Print TSV, or JSON Lines, with these columns.",
        "A,B,C",
        parse=_parse_columns,
    )
    header: bool = option(True, "Leave out the header.", flags=("--no-header",))
    width: int | None = option(
        None,
        f"Alignment columns in a line.  [default: {LINE_WIDTH}; msa and view fill a terminal]",
        "N",
        least=1,
    )
    color: str = option(
        "auto",
        "auto colours plain output on a terminal, unless NO_COLOR is set.",
        choices=("auto", "always", "never"),
    )
    steps: bool = option(
        False, "Print the edits in words, with the string after each.", needs="format=plain"
    )
    tree_out: FilePath | None = _file_option(
        "Write a tree of the rows as Newick, or draw it if the name ends in .svg, .pdf or .png."
    )
    logo_out: FilePath | None = _file_option("Draw a sequence logo, as .svg, .pdf or .png.")
    constant_out: FilePath | None = _file_option(
        "Write the numbers of constant A, C, G and T columns, for the -fconst of IQ-TREE."
    )
    partitions_out: FilePath | None = _file_option(
        "Write the columns of each joined alignment, for the -p of IQ-TREE. .nex gives NEXUS."
    )
    guide_tree_out: FilePath | None = _file_option(
        "Write the order in which the rows were merged as Newick.", excludes="add reference"
    )
    distances_out: FilePath | None = _file_option(
        "Write the distance matrix as TSV.", excludes="add reference"
    )
    identities_out: FilePath | None = _file_option(
        "Write the percent identity of each pair of rows as TSV."
    )
    confidence_out: FilePath | None = _file_option(
        "Write as TSV the confidence of each column: about what percent of its pairs are right."
    )
    insertions_out: FilePath | None = _file_option(
        "Write the letters that --keep-length drops as TSV.", needs="keep_length"
    )
    alignment_out: FilePath | None = _file_option(
        "Write the query aligned with its included hits, for search --iterations or --profile; "
        "or for compare, the reference and a row for each sample.",
        needs="iterations|profile",
    )
    hits_out: FilePath | None = _file_option(
        "Write the target's letters of each hit as FASTA, read in the query's direction."
    )
    targets_out: FilePath | None = _file_option(
        "Write the whole record of each target that is hit as FASTA, once and with its header."
    )
    members_out: FilePath | None = _file_option(
        "Write every record with its representative and their identity as TSV, or in CD-HIT's "
        "format if the name ends in .clstr."
    )
    consensus_out: FilePath | None = _file_option(
        "Write each sample's sequence by the majority as FASTA, with N where it was not checked."
    )
    snps_out: FilePath | None = _file_option(
        "Write as TSV in how many columns each two rows have different known letters."
    )

    @property
    def file(self) -> str | None:
        """The path as text."""
        return None if self.path is None else os.fspath(self.path)

    def named_format(self, formats: Collection[str]) -> str | None:
        """The format that was asked for, or that of the file's extension if it is among these."""
        suiting = (name for name in formats if name in FORMATS_WITH_COLUMNS or not self.columns)
        suffix = format_suffix(self.file)
        return self.format or next((name for name in suiting if suffix in SUFFIXES[name]), None)

    def choose_format(self, formats: Sequence[str]) -> str:
        """The named format, else TSV for columns, else the first. One may be listed again."""
        formats = list(dict.fromkeys(formats))
        if self.format not in (None, *formats):
            raise UsageError(f"format must be one of {', '.join(formats)}, not {self.format!r}")
        named, default = self.named_format(formats), "tsv" if self.columns else formats[0]
        suiting = [name for name in formats if name in FORMATS_WITH_COLUMNS or not self.columns]
        if named and named not in suiting:
            raise lacking("columns", f"format={','.join(suiting)}", instead=named)
        if not named:
            endings = ", ".join(SUFFIXES[name][0] for name in suiting)
            self.refuse_other_formats(
                f"end the name in one of {endings}, or add `format={default!r}`"
            )
        return named or default

    def refuse_other_formats(self, remedy: str) -> None:
        """Keeps a file from being named after a format that it will not have."""
        if (suffix := format_suffix(self.file)) in _TELLING_SUFFIXES:
            raise UsageError(f"{self.file}: this output cannot be written as {suffix}; {remedy}")

    def refuse_mixing(self) -> None:
        """Keeps two outputs from both going to standard output."""
        if sum(map(is_standard_output, [*self.paths, *[None] * (not self.path)])) > 1:
            raise UsageError("two outputs would mix on standard output; name a file for one")

    def note_what_is_ignored(self, chosen: str) -> None:
        """A look that the format lacks does no harm, and nor does a misleading extension."""
        self._note_misnamed_extras()
        if self.color == "always" and chosen != "plain":
            note(f"--color is for -f plain, so it has no effect on {chosen}")
        if self.width and chosen in _UNWRAPPED_FORMATS:
            note(f"{chosen} has each row on one line, so --width has no effect")

    def _note_misnamed_extras(self) -> None:
        """The files beside the main one have one format each, whatever they are called."""
        extras = [
            (self.tree_out, "Newick", [*_TREE_SUFFIXES.split(), ".svg", ".pdf", ".png"]),
            (self.constant_out, "four numbers", [".txt", ".csv"]),
            (self.partitions_out, "partitions", [".txt", *SUFFIXES["nexus"]]),
            (self.guide_tree_out, "Newick", _TREE_SUFFIXES.split()),
            (self.distances_out, "TSV", SUFFIXES["tsv"]),
            (self.identities_out, "TSV", SUFFIXES["tsv"]),
            (self.confidence_out, "TSV", SUFFIXES["tsv"]),
            (self.snps_out, "TSV", SUFFIXES["tsv"]),
            (self.insertions_out, "TSV", SUFFIXES["tsv"]),
            (self.hits_out, "FASTA", [*SUFFIXES["fasta"], ".ffn"]),
            (self.targets_out, "FASTA", [*SUFFIXES["fasta"], ".ffn"]),
            (self.members_out, "TSV", SUFFIXES["tsv"]),
            (self.consensus_out, "FASTA", SUFFIXES["fasta"]),
        ]
        for path, content, own in extras:
            if path and format_suffix(os.fspath(path)) in _TELLING_SUFFIXES.difference(own):
                note(f"{os.fspath(path)} will hold {content}, despite its name; end it in {own[0]}")

    def style(self, available: Collection[str] = (), default: Sequence[str] = ()) -> Style:
        """What a writer needs to know, given the columns that there are and those by default."""
        columns = self.columns or default
        for name in columns:
            if name not in available:
                raise UsageError(
                    f"there is no column {name!r} here; pick from {','.join(available)}"
                )
        suits_colour = (
            is_terminal(self.file)
            and not os.environ.get("NO_COLOR")
            and os.environ.get("TERM") != "dumb"
        )
        colour = self.color == "always" or (self.color == "auto" and suits_colour)
        return Style(
            columns, self.header, self.width or LINE_WIDTH, colour, self.steps, kept_notes()
        )
