"""A real ESM-2. Most of these need the model extra, and fetch the smallest model."""

import sys
from importlib.util import find_spec

import numpy as np
import pytest
from Bio import SeqIO
from command_line import DATA, aligncli

from aligncli import Msa
from aligncli.engines.context.loading import load_model
from aligncli.engines.context.models import RESIDUES

NAME = "facebook/esm2_t6_8M_UR50D"
GLOBINS = [str(each.seq) for each in SeqIO.parse(DATA / "globins.fa", "fasta")][::9]
needs_extra = pytest.mark.skipif(not find_spec("transformers"), reason="needs the model extra")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    monkeypatch.delitem(sys.modules, "aligncli.engines.context.esm", raising=False)
    outcome = aligncli("msa", DATA / "globins.fa", "--model", NAME)
    assert (outcome.status, "aligncli[model]" in outcome.err) == (1, True)


@needs_extra
def test_a_folder_without_a_model_is_named(tmp_path):
    outcome = aligncli("msa", DATA / "globins.fa", "--model", tmp_path)
    assert (outcome.status, f"cannot load the model {tmp_path}" in outcome.err) == (1, True)


@needs_extra
def test_the_histidines_that_hold_the_haem_share_a_column():
    found = Msa(model=NAME).align([*GLOBINS, "MXKB*"])
    assert [row.replace("-", "") for row in found.rows[:-1]] == GLOBINS
    assert sum(set(column) == {"H"} for column in zip(*found.rows[:-1], strict=True)) >= 2


@needs_extra
def test_a_long_protein_is_read_in_windows():
    codes = bytes(map(RESIDUES.index, GLOBINS[0] * 8))
    [vectors] = load_model(NAME).vectors([codes], 100, 1)
    lengths = np.linalg.norm(np.frombuffer(vectors, np.int8).reshape(len(codes), -1), axis=1)
    assert lengths == pytest.approx(100, abs=3)
