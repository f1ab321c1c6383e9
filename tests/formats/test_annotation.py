"""A record knows whether it is a circle, and carries its features if they are asked for."""

import pytest
from command_line import aligncli
from sample_files import EMBL, GENBANK, read_records, snapgene

LETTERS = "acgtacgtacgtacgtacgtggcc"
ACROSS_THE_ORIGIN = {
    "genbank": GENBANK.replace(
        "misc_feature    not a location",
        'CDS             complement(join(19..24,1..3))\n                     /label="tag"',
    ).encode(),
    "embl": (
        "ID   X1; SV 2; circular; DNA; STD; UNC; 24 BP.\nFH   Key             Location/Qualifiers\n"
        'FT   CDS             complement(join(19..24,1..3))\nFT                   /label="tag"\n'
        f"SQ   Sequence 24 BP;\n     {LETTERS}      24\n//\n"
    ).encode(),
    "snapgene": snapgene(
        LETTERS,
        '<Features><Feature name="tag" type="CDS" directionality="2">'
        '<Segment range="19-3" type="standard"/></Feature></Features>',
    ),
}


@pytest.mark.parametrize("kind", ACROSS_THE_ORIGIN)
def test_features_are_read_only_when_wanted(kind, tmp_path):
    (path := tmp_path / "map").write_bytes(ACROSS_THE_ORIGIN[kind])
    [record] = read_records(path, wants_features=True)
    [feature] = record.annotation.features
    assert feature[:3] == ("CDS", "tag", [(0, 3, "-"), (18, 24, "-")])
    [plain] = read_records(path)
    assert (plain.annotation.is_circle, list(plain.annotation.features)) == (True, [])


@pytest.mark.parametrize(
    ("content", "name", "is_circle"),
    [
        (GENBANK, "pDemo", True),
        (EMBL, "X1.2", False),
        (EMBL.replace("X1", "circular"), "circular.2", False),
    ],
)
def test_a_circle_is_marked_in_sam_by_every_command(content, name, is_circle, tmp_path):
    (path := tmp_path / "map").write_text(content)
    (site := tmp_path / "site.fa").write_text(">site\nACGTAC\n")
    for region in "", f"--target-region {name}:1-9":
        for command in "local", "search", "search -k 0":
            outcome = aligncli(command, "-f sam", site, path, region)
            assert (outcome.status, "\tTP:circular\n" in outcome.out) == (0, is_circle)
