"""What is read from a random or damaged file is what the file says, by a plain second reading."""

import io
import os
import re
import warnings
from decimal import Decimal
from random import Random
from urllib.parse import quote, unquote

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from oracle import random_sequence
from rapidfuzz.distance import Levenshtein
from sample_files import read_records

from aligncli import DataError, Note
from aligncli.formats.newick import read_tree
from aligncli.formats.readers.gff import annotation_of, read_gff
from aligncli.formats.readers.scoring_files import load_matrix, read_gap_table
from aligncli.runtime.memory import Memory

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
REFUSED = object()
SIZED_FORMATS = ["genbank", "embl", "fastq", "phylip", "phylip-sequential", "nexus", "msf"]
FORMATS = [*SIZED_FORMATS, "fasta", "pir", "clustal", "stockholm"]
GAP_COSTS = "1\t5\n2\t6.5\n3\t17\n4\t19\n"


@pytest.fixture
def attempt(tmp_path):
    """Gives what a reader makes of a text, and the notes. A refusal must name the file."""

    def run(read, text):
        (path := tmp_path / "fuzzed").write_bytes(text.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                return read(str(path)), [each for each in caught if each.category is Note]
            except DataError as error:
                message = str(error)
        assert str(path) in message
        return REFUSED, []

    return run


def changed(random, text, characters, places=None):
    """The text with one character replaced, added or taken out."""
    at = random.choice(places or range(len(text)))
    new, removed = random.choice([(random.choice(characters), random.randrange(2)), ("", 1)])
    return text[:at] + new + text[at + removed :]


def accepted_changes(attempt, read, texts, characters):
    """Each changed text that is not refused, with what was read. There must be both kinds."""
    random = Random(characters)
    copies = [changed(random, random.choice(texts), characters) for _ in range(4 * ROUNDS)]
    results = [(copy, attempt(read, copy)[0]) for copy in copies]
    accepted = [(copy, result) for copy, result in results if result is not REFUSED]
    assert 0 < len(accepted) < len(results)
    return accepted


def random_file(random, name):
    """Some rows, and their file. Only their letters have long runs of C, G and T."""
    length = random.choice([7, 50, 61, 130])
    rows = {f"row{number}": random_sequence(random, length, "CGT") for number in range(3)}
    if name == "msf":
        lines = ["PileUp", f" MSF: {length} Type: N Check: 0 .."]
        lines += [*(f" Name: {key} Len: {length} Check: 0 Weight: 1" for key in rows), "//"]
        for start in range(0, length, 50):
            lines += ["", *(f"{key}  {row[start : start + 50]}" for key, row in rows.items())]
        return rows, "\n".join(lines) + "\n"
    records = [SeqRecord(Seq(row), key, key, "") for key, row in rows.items()]
    for record in records:
        record.annotations["molecule_type"] = "DNA"
        record.letter_annotations["phred_quality"] = [40] * length
    SeqIO.write(records, stream := io.StringIO(), name)
    return rows, stream.getvalue()


def letters_by_name(path):
    return {record.name: record.letters.upper() for record in read_records(path)}


@pytest.mark.parametrize("name", FORMATS)
def test_one_changed_letter_changes_no_more_than_that(name, attempt):
    random = Random(name)
    for _ in range(ROUNDS):
        rows, text = random_file(random, name)
        assert attempt(letters_by_name, text) == (rows, []), text
        runs = re.finditer(r"[CGT]{6,}|[cgt]{6,}", text)
        places = [at for run in runs for at in range(*run.span())]
        copy = changed(random, text, "\n\t @+#;!-.?,(['/*09AN\0\xa0é", places)
        found, notes = attempt(letters_by_name, copy)
        if found is REFUSED or any("as a comment" in str(each.message) for each in notes):
            continue
        assert list(found) == list(rows), copy
        assert sum(Levenshtein.distance(found[key], rows[key]) for key in rows) <= 1, copy


@pytest.mark.parametrize("name", SIZED_FORMATS)
def test_a_lost_or_repeated_line_changes_no_letters(name, attempt):
    random = Random(name)
    for _ in range(ROUNDS):
        rows, text = random_file(random, name)
        lines = text.splitlines(keepends=True)
        at = random.randrange(1, len(lines))
        lines[at] *= random.choice([0, 2])
        found, _ = attempt(letters_by_name, "".join(lines))
        assert found is REFUSED or list(found.values()) == list(rows.values()), "".join(lines)


def random_newick(random, names):
    if len(names) == 1:
        node = random.choice(["{}", "'{}'", " {} "]).format(names[0])
    else:
        cut = random.randrange(1, len(names))
        children = (random_newick(random, part) for part in (names[:cut], names[cut:]))
        node = f"({','.join(children)}){random.choice(['', '95'])}"
    return node + random.choice(["", ":2", ":0.125", ":25e-2", ": 31"])


def branches_in_text(text):
    """The length above each group of leaves, by replacing the innermost brackets in turn."""
    lengths, text = {}, f"({text.strip().removesuffix(';')})"
    while inner := re.search(r"\(([^()]*)\)[^(),:]*", text):
        group = ""
        for child in inner[1].split(","):
            label, _, length = child.partition(":")
            leaves = frozenset(label.strip(" '")) if re.fullmatch("[ ']*[a-e]+[ ']*", label) else ()
            lengths[leaves] = lengths.get(leaves, 0) + float(length.strip() or 0)
            group += "".join(leaves)
        text = text[: inner.start()] + group + text[inner.end() :]
    return lengths


def branches_in_tree(path):
    tree = read_tree(path, "abcde")
    return {
        frozenset("abcde"[leaf] for leaf in tree.leaves(node)): length
        for merge in tree.merges
        for node, length in zip(merge[:2], merge[2:], strict=True)
    }


def test_newick(attempt):
    random = Random(1)
    texts = [random_newick(random, random.sample("abcde", 5)) + ";\n" for _ in range(20)]
    intact = [(text, attempt(branches_in_tree, text)[0]) for text in texts]
    for text, found in intact + accepted_changes(attempt, branches_in_tree, texts, " (),:;.-19x"):
        stated = branches_in_text(text)
        # A fork of three is resolved by a branch of no length, and the root has no branch.
        for group in {*found, *stated} - {(), frozenset("abcde")}:
            assert found.get(group, 0) == pytest.approx(stated.get(group, 0)), text


def cells_of(text):
    return [cells for line in text.split("\n") if (cells := line.partition("#")[0].split())]


def test_matrices(attempt):
    random, texts = Random(2), []
    for _ in range(20):
        rows = (
            " ".join([letter, *(str(random.randint(-40, 40) / 4) for _ in "ACG")])
            for letter in random.sample("ACG", 3)
        )
        texts.append("\n".join(["# scores", " ".join(random.sample("ACG", 3)), *rows, ""]))
    for text, matrix in accepted_changes(attempt, load_matrix, texts, "\n\t #-+.,eE019AT"):
        columns, *rows = cells_of(text)
        stated = {row[0]: dict(zip(columns, map(Decimal, row[1:]), strict=True)) for row in rows}
        assert matrix.rows == stated, text


def test_gap_tables(attempt):
    for text, gaps in accepted_changes(attempt, read_gap_table, [GAP_COSTS], "\n\t #-+.,e019"):
        assert list(gaps.costs) == [Decimal(cells[-1]) for cells in cells_of(text)], text


def random_genes(random):
    """The parts of each gene's CDS in the order in which they are read, and shuffled GFF3."""
    genes, lines = {}, []
    for number in range(3):
        name, strand = f"g{number}{random.choice(['', ';1', ' é=%'])}", random.choice("+-")
        ends = sorted(random.sample(range(1, 400), 2 * random.randint(1, 3)))
        parts = [(*pair, strand) for pair in zip(ends[::2], ends[1::2], strict=True)]
        genes[name] = parts if strand == "+" else parts[::-1]
        rows = [("gene", ends[0], ends[-1], f"ID=g{number};Name={quote(name)}")]
        rows += [("CDS", *part[:2], f"ID=c{number};Parent=g{number}") for part in parts]
        lines += [
            f"chr\t.\t{kind}\t{start + 1}\t{end}\t.\t{strand}\t0\t{said}\n"
            for kind, start, end, said in rows
        ]
    random.shuffle(lines)
    return genes, "##gff-version 3\n" + "".join(lines)


def gff_rows(path):
    return read_gff(path, Memory())


def test_gff3_gives_the_genes_that_were_written(attempt):
    random = Random(3)
    for _ in range(ROUNDS):
        genes, text = random_genes(random)
        features = annotation_of(attempt(gff_rows, text)[0]["chr"], "A" * 400, False).features
        assert {each.name: each.parts for each in features if each.kind == "CDS"} == genes, text


def test_changed_gff3(attempt):
    random = Random(4)
    texts = [random_genes(random)[1] for _ in range(20)]
    for text, found in accepted_changes(attempt, gff_rows, texts, "\n\t#;=%-+.,019x"):
        lines = (line.split("\t") for line in text.split("\n") if line.strip() and line[0] != "#")
        stated = [
            (unquote(cells[0]), cells[2], int(cells[3]) - 1, int(cells[4]), cells[6])
            for cells in lines
        ]
        read = [(key, row.kind, *row.part) for key, rows in found.items() for row in rows]
        assert sorted(read) == sorted(
            (*row[:4], "+" if row[4] in (".", "?") else row[4]) for row in stated
        ), text
