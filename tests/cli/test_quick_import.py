"""The command loads little of Biopython, and the library leaves the import system alone."""

import subprocess
import sys

from command_line import DATA

READ = f"""
import sys
from pathlib import Path
from aligncli import Lcs
assert len(list(Lcs().run(Path({str(DATA / "primers.fa")!r})))) == 21
"""
DEFER = """
from aligncli.cli.quick_import import defer_biopython_formats
defer_biopython_formats()
"""
IS_SET_UP = "print('parse' in vars(sys.modules['Bio.SeqIO']))\n"


def printed_by(program):
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


def test_the_library_imports_biopython_plainly():
    assert printed_by(READ + IS_SET_UP) == ["True"]


def test_the_rest_of_biopython_is_loaded_when_it_is_used():
    use = f"from Bio import SeqIO\nprint(SeqIO.read({str(DATA / 'hbb_human.fa')!r}, 'fasta')[0])\n"
    has_numpy = "print('numpy' in sys.modules)\n"
    assert printed_by(DEFER + READ + IS_SET_UP + has_numpy + use) == ["False", "False", "V"]


def test_a_parser_that_cannot_be_loaded_alone_gets_the_plain_import():
    refuse = """
import aligncli.cli.quick_import
aligncli.cli.quick_import._DEFERRED['Bio.SeqIO'] = "Bio.SeqIO.Missing"
"""
    assert printed_by(DEFER + refuse + READ + IS_SET_UP) == ["True"]
