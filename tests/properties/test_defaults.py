"""Typing a default that the help documents changes nothing, for every option of every command."""

import re
from random import Random

import click
import pytest
from command_line import DATA, aligncli, write_fasta
from oracle import mutate, random_sequence

from aligncli import Occurrences
from aligncli.cli.main import aligncli as program
from aligncli.cli.options import flags_of

# The inputs of each run. A name that starts with a dash is an option that the others need.
RUNS = {
    "global": ["dna.fa", "protein.fa", "dna.fa --splice"],
    "local": ["dna.fa", "protein.fa", "dna.fa --top 2"],
    "editdist": ["dna.fa", "protein.fa"],
    "lcs": ["dna.fa", "protein.fa"],
    "compare": ["dna.fa -r reference.fa"],
    "msa": [
        "dna.fa",
        "protein.fa",
        "dna.fa --method fast",
        "protein.fa --method fast",
        "dna.fa --reference reference.fa",
    ],
    "view": ["dna.afa", "protein.afa"],
    "search": [
        "dna.fa dna.fa",
        "protein.fa protein.fa",
        "protein.fa protein.fa --iterations 2",
        "primers.fa 16s.fa",
        "primers.fa 16s.fa -k 1",
    ],
    "pcr": ["16s.fa -F GTGYCAGCMGCCGCGGTAA -R GGACTACNVGGGTWTCTAAT"],
    "cluster": ["dna.fa", "protein.fa"],
    "index": ["dna.fa -o /dev/null"],
    "score": ["dna.afa", "protein.afa"],
    "dotplot": ["short.fa --path", "short.fa", "peptide.fa"],
}
# The values of the defaults that the help gives in words, or None where no value spells them.
IN_WORDS = {
    "60; msa and view fill a terminal": "60",
    "all usable cores": "2",
    "80% of the machine's": "16G",
    "none; both with --preset emboss, and target with --splice": lambda run: (
        "target" if "splice" in run else "none"
    ),
    "neutral in DNA, unless a matrix scores codes": lambda run: (
        "literal" if "protein" in run else "neutral"
    ),
    "blast if an input is DNA and there is no profile, else sw; "
    "fast for proteins with --splice": lambda run: "sw" if "protein" in run else "blast",
    "builtin with --profile or --iterations, else none": lambda run: (
        "builtin" if "iterations" in run else "none"
    ),
    "all": "1000000",
    "all that are significant": None,
    "the method's own": None,
    "by the lengths": None,
    "the one that they fit": "1",
    "flip what clearly is on the other strand from most": None,
    "--max-gaps, --core and --min-confidence keep whole what plainly are codons": None,
}


def documented_defaults(command, run):
    """Each flag of a command with the value that its help gives for these inputs."""
    context = click.Context(program)
    own = {option.name for option in program.get_command(context, command).params} - {"edits"}
    if "-k" in run:  # which is a job of its own
        own &= {flag.name for flag in flags_of(Occurrences)}
    for option in program.get_command(context, command).params:
        found = re.search(r"\[(default: )?([^]]+)\]$", getattr(option, "help", None) or "")
        if not found or option.opts[-1] in run.split() or option.name not in own:
            continue
        value = found[2]
        if not found[1]:
            kind = "protein" if re.search("protein|peptide", run) else "DNA"
            value = dict(re.findall(r"(DNA|protein): ([^,]+)", value)).get(kind)
        elif value.startswith("by the extension"):
            value = value.split()[-1]
        elif " " in value or value in IN_WORDS:
            value = IN_WORDS[value]
            value = value(run) if callable(value) else value
        if value:
            yield option, value


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    random, residues = Random(1), "ACDEFGHIKLMNPQRSTVWY"
    gene, protein = random_sequence(random, 300), random_sequence(random, 90, residues)
    genes = [mutate(random, gene, 0.1) for _ in range(4)]
    genes[1] = genes[1][:100] + "N" * 30 + genes[1][130:]
    proteins = [mutate(random, protein, 0.3, residues) + "XB" for _ in range(4)]
    files = {"dna": genes, "protein": proteins, "reference": [gene]}
    for name, records in (files | {"short": [gene[:40]], "peptide": [protein[:40]]}).items():
        write_fasta(tmp_path / f"{name}.fa", records)
    for name in "primers.fa", "16s.fa":
        (tmp_path / name).symlink_to(DATA / name)
    monkeypatch.chdir(tmp_path)
    for name in "dna", "protein":
        aligncli(f"msa {name}.fa -o {name}.afa")


def test_every_command_with_options_is_tried():
    assert {*RUNS, "textbook"} == set(program.list_commands(click.Context(program)))


@pytest.mark.parametrize(("command", "run"), [(name, run) for name in RUNS for run in RUNS[name]])
def test_typing_a_documented_default_changes_no_output(command, run, inputs):
    expected = aligncli(command, run)
    assert expected.status == 0, expected.err
    typed = [[option.opts[-1], value] for option, value in documented_defaults(command, run)]
    assert len(typed) >= 2
    for words in [*typed, [word for pair in typed for word in pair]]:
        assert aligncli(command, run, words) == expected, words
