import re

import pytest
from command_line import DATA, aligncli

from aligncli.cli import other_tools
from aligncli.cli.main import _COMMANDS
from aligncli.cli.main import aligncli as program


@pytest.mark.parametrize("command", ["", *_COMMANDS, "textbook bwt", "textbook tourist"])
def test_help_ends_with_a_few_examples(command):
    outcome = aligncli(command, "--help")
    assert outcome.status == 0
    examples = outcome.out.partition("Examples:")[2].strip().splitlines()
    assert 2 <= len(examples) <= 3
    assert examples[0].startswith(f"aligncli {command}")
    for example in examples:
        # Options are checked before any file is opened, and a wrong one gives status 2.
        words = re.sub(r" -o \S+", "", example.strip().removeprefix("aligncli"))
        assert aligncli(words, "-o /dev/null").status in (0, 1)


@pytest.mark.parametrize("option", ["-f tsv -f paf", "--gap 1 --gap 2", "-o a -o b", "-j 1 -j 2"])
def test_no_option_drops_a_repeated_value(option):
    outcome = aligncli("global -l A C", option)
    assert (outcome.status, "takes one value" in outcome.err) == (2, True)
    assert aligncli("global -l A C -f tsv -f tsv").status == 0


@pytest.mark.parametrize("command", ["global", "local", "editdist", "lcs", "msa", "search"])
def test_help_lists_each_option_once_and_the_everyday_ones_first(command):
    text = aligncli(command, "--help").out
    assert re.findall(r"^(\w.*):$", text, re.M)[0] == "Everyday options"
    assert text.index("-o, --output") < text.index("More options:")
    options = program.get_command(None, command).params
    flags = [flag for option in options for flag in option.opts if flag.startswith("--")]
    assert sorted(re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M)) == sorted([*flags, "--help"])


def test_a_pattern_given_as_a_file_is_pointed_to_its_flag():
    assert "add -L" in aligncli("search -k 0 GAATTC", DATA / "16s.fa").err


def test_version_names_the_kernel_set(kernel_set):
    assert f"({kernel_set} kernels)" in aligncli("--version").out


def test_unknown_kernel_set(monkeypatch):
    monkeypatch.setenv("ALIGNCLI_SIMD", "mmx")
    outcome = aligncli("--version")
    assert outcome.status == 2
    assert "portable" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("global -l AC AC --gap -2", "write 2"),
        ("global -l AC AC --gap-open nan", "finite"),
        ("global -l AC AC --match inf", "finite"),
        ("global -l AC AC --match 1e99", "too large"),
        ("global -l AC AC --match 0.1234567890123", "decimals"),
        ("global -l AC AC --match 1e15 --gap 1e-9", "15 digits"),
        ("global -l AC AC --gap 1 --gap-open 2", "--gap does not go with --gap-open"),
        ("global -l AC AC --matrix blosum62 --match 1", "--matrix does not go with --match"),
        ("global -l AC AC --matrix blosum63", "BLOSUM62"),
        ("global -l AC AC --columns scor", "score"),
        ("global -l AC AC --columns score -f clustal", "--columns"),
        ("global -l MKWL MKWL --strand both", "for dna"),
        ("global -l AC", "two sequences"),
        ("global - -", "only once"),
        ("global -l AC AC -j 0", "--threads"),
        ("editdist -l AC AC --hamming --insert 2", "--hamming"),
        ("editdist -l AC AC --columns lcs", "distance"),
        (f"lcs {DATA}/globins.fa --zip", "TARGET"),
        ("align", "No such command 'align'. There are: global, local"),
        ("globl a b", "Did you mean 'global'?"),
        ("MSA a", "Did you mean 'msa'?"),
        ("blastn -query a -db b", "'aligncli search'"),
        ("tblastx", "'aligncli search --translate'"),
        ("Muscle -in a", "'aligncli msa'"),
        ("-version", "Use --version"),
        ("msa -help", "Use --help"),
        ("msa -l AC AG -out=x.aln", "Use -o FILE"),
        ("msa -l AC AG -out x.aln", "Use -o FILE"),
        ("msa -l AC AG -output x.aln", "Use --output"),
        ("msa -l AC AG -o=x.aln", "Write -o x.aln"),
        ("msa -INFILE=a.fa", "aligncli msa SEQUENCES..."),
        ("msa -l AC AG --keeplength", "Use --keep-length"),
        ("search -query a -db b", "aligncli search QUERY DATABASE"),
        ("search a b -evalue 1e-5", "Use --evalue"),
        ("search a b -outfmt 6", "-f blast6"),
        ("search a b --outfmt=6", "-f blast6"),
        ("search a b -word_size 7", "Use --word-size"),
        ("search a b -max_target_seqs 5", "Use --max-targets"),
        ("search a b -evalu 5", "'--evalue'"),
        ("global a b -gapopen 10", "Use --gap-open"),
        ("global a b -outorder=input", "No such option '-outorder'"),
    ],
)
def test_bad_usage(arguments, hint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = aligncli(arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert hint in outcome.err


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("global ACGT ACGT", "add -l"),
        ("global missing.fa", "missing.fa: No such file"),
        (f"global {DATA}/hbb_human.fa", "one record"),
        (f"global {DATA}/hbb_human.fa {DATA}/globins.fa --zip", "ends after 1"),
        ("editdist -l ACG AC --hamming", "query has 3 letters"),
        ("global -l ACGT AC?T --alphabet dna", "the target, letter 3: '?'"),
        (f"global -l {'A' * 200} {'A' * 200} --match 1e15", "too large"),
    ],
)
def test_bad_data(arguments, hint):
    outcome = aligncli(arguments)
    assert (outcome.status, outcome.out) == (1, "")
    assert hint in outcome.err
    assert outcome.err.count("\n") == 1


def test_a_mismatch_without_its_sign_is_noted():
    assert "a penalty is -3" in aligncli("global -l AC AG --mismatch 3").err


@pytest.mark.parametrize(
    ("arguments", "written"),
    [
        ("-l ACGT ACGT -k2 -ofile.txt", "file.txt"),
        ("-lk2 ACGT ACGT -ftsv -j1 -output.tsv", "utput.tsv"),
        ("-l ACGT ACGT -k 0 -oa=b", "a=b"),
        ("-l ACGT ACGT --mismatch -3 -o -out", "-out"),
        ("-k0 --output=-query -l -- -out -outfmt", "-query"),
    ],
)
def test_short_options_still_take_their_values(arguments, written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert aligncli("search", arguments).status == 0
    assert [path.name for path in tmp_path.iterdir()] == [written]


def test_advice_names_only_what_exists():
    flags = {
        name: {flag for each in program.get_command(None, name).params for flag in each.opts}
        for name in _COMMANDS
    }
    for command, *options in map(str.split, other_tools._PROGRAMS):
        assert set(options[:1]) <= flags[command]
    assert {ours.split()[0] for ours in other_tools._OPTIONS} <= set().union(*flags.values())
