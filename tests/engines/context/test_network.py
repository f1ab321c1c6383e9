"""The built-in model against a plain computation, and what it does for an alignment."""

import hashlib
from pathlib import Path
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from Bio import SeqIO
from command_line import DATA, aligncli
from oracle import mutate

from aligncli import Msa, Note, native
from aligncli.engines.context import models

WEIGHTS = Path(models.__file__).with_name("network.bin").read_bytes()
GLOBINS = {each.id: str(each.seq) for each in SeqIO.parse(DATA / "globins.fa", "fasta")}


def codes_of(letters):
    return bytes(models.RESIDUES.find(letter) % 256 for letter in letters)


def plain_outputs(codes):
    weights = iter(np.frombuffer(WEIGHTS, "<f4").astype(float))

    def layer(rows, offsets, outputs):
        padded = np.pad(rows, ((16, 16), (0, 0)))
        inputs = np.hstack([padded[16 + offset :][: len(rows)] for offset in offsets])
        matrix = np.fromiter(weights, float, inputs.shape[1] * outputs).reshape(-1, outputs)
        return inputs @ matrix + np.fromiter(weights, float, outputs)

    state = layer(np.array(list(codes))[:, None] == np.arange(20), range(-4, 5), 64)
    for step in 1, 2, 3, 4, 7, 11, 16, 1:
        state += layer(np.maximum(layer(state, (-step, 0, step), 64), 0), [0], 64)
    return np.split(layer(state, [0], 36), [16], axis=1)


@pytest.mark.parametrize("length", [1, 2, 5, 17, 70])
def test_the_network_equals_a_plain_one(kernel_set, length):
    codes = codes_of(Random(length).choices(models.RESIDUES + "X", k=length))
    vectors, logits = plain_outputs(codes)
    vectors *= 100 / np.linalg.norm(vectors, axis=1, keepdims=True)
    vectors[np.array(list(codes)) == 255] = 0
    model = models.BuiltinModel()
    [found] = model.vectors([codes], 100, 1)
    assert np.frombuffer(found, np.int8) == pytest.approx(vectors.ravel(), abs=0.501)
    assert np.frombuffer(model.logits(codes), np.float32) == pytest.approx(logits.ravel(), abs=1e-3)


def test_every_kernel_set_gives_the_same_bytes(kernel_set):
    model, codes = models.BuiltinModel(), codes_of(GLOBINS["MYG_HORSE"])
    outputs = model.logits(codes) + model.vectors([codes], 60, 1)[0]
    assert hashlib.sha256(outputs).hexdigest()[:16] == "edcd31c2ba81d1c0"


def test_the_model_is_small():
    assert len(WEIGHTS) <= 2_000_000


@pytest.mark.parametrize("weights", [b"", WEIGHTS[:-4], WEIGHTS + bytes(4)], ids=len)
def test_damaged_weights_are_refused(weights):
    with pytest.raises(ValueError, match="weights"):
        native.ContextNetwork(weights)


def test_aligned_residues_of_distant_globins_have_like_vectors():
    names = "MYG_HORSE", "HBB_CALAR"
    rows = Msa(model="none").align([GLOBINS[name] for name in names]).rows
    found = models.BuiltinModel().vectors([codes_of(GLOBINS[name]) for name in names], 100, 1)
    one, other = (np.frombuffer(each, np.int8).reshape(-1, 16) / 100 for each in found)
    is_letter = np.array([list(row) for row in rows]) != "-"
    places = (is_letter.cumsum(axis=1) - 1)[:, is_letter.all(axis=0)]
    cosines = one @ other.T
    assert cosines[tuple(places)].mean() > cosines.mean() + 0.4


def test_the_model_is_the_default_for_proteins_and_leaves_dna_alone():
    three = "--region HBB_RABIT --region HBA_MACFA --region MYG_HORSE"
    default, builtin, none = (
        aligncli("msa -f fasta", DATA / "globins.fa", three, flag).out
        for flag in ("", "--model builtin", "--model none")
    )
    assert default == builtin != none
    dna = "msa -l GATTACAGG GATACAGG GTTACAG"
    assert aligncli(dna) == aligncli(dna, "--model none")


def test_a_family_of_over_100_is_aligned_without_the_model():
    random = Random(3)
    ancestor = GLOBINS["MYG_HORSE"][:60]
    family = [mutate(random, ancestor, 0.5, models.RESIDUES) for _ in range(101)]
    for count in (100, 101):
        builtin, none = (Msa(model=each).align(family[:count]).rows for each in ("builtin", "none"))
        assert (builtin == none) == (count > 100)


def test_a_note_says_that_a_large_family_does_without_a_language_model(monkeypatch):
    monkeypatch.setattr("aligncli.jobs.msa.load_model", lambda name: SimpleNamespace(kind="esm"))
    random = Random(3)
    family = [mutate(random, GLOBINS["MYG_HORSE"][:60], 0.3, models.RESIDUES) for _ in range(101)]
    with pytest.warns(Note, match="the model is not used"):
        Msa(model="any/esm").align(family)


def test_a_known_name_in_capitals_is_not_sought_as_a_language_model():
    outcome = aligncli("msa --model None -l MKWVF MKWF")
    assert (outcome.status, "write none" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [("-l GATTACA GATACA", "is for protein"), ("-l MKWVF MKWF --method fast", "--method fast")],
)
def test_a_language_model_that_would_not_be_used_is_refused(arguments, cause):
    outcome = aligncli("msa --model facebook/esm2_t6_8M_UR50D", arguments)
    assert (outcome.status, cause in outcome.err) == (2, True)
