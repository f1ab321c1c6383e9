"""Searches with everyone's default options: one query, many queries, and DNA against protein."""

import sys
from functools import partial
from pathlib import Path

from benchmarks.job import Command, Job, Scratch, Verdict, Workload, aligncli
from benchmarks.suites.similarity import (
    DNA_EVALUE,
    GENOMES,
    PROTEIN_EVALUE,
    PROTEINS,
    blast,
    finds_pairs,
    formatting,
    overlaps_alignments,
)

INDEX, BLASTP_TABLE = Scratch("index"), Scratch("blastp.tsv")
DIAMOND_DATABASE = Scratch("diamond.dmnd")
TRANSLATED_EVALUE = 1e-5
# Reads the FASTA file that is its first argument, and then becomes the command that follows.
AFTER_PARSING = """
import os, sys
from Bio.SeqIO.FastaIO import SimpleFastaParser
for record in SimpleFastaParser(open(sys.argv[1])):
    pass
os.execvp(sys.argv[2], sys.argv[2:])
"""


def search(queries: Workload, database: Workload | Scratch, evalue: float, *more: str) -> Command:
    """Our command for a search that prints BLAST's table."""
    return aligncli("search", queries, database, "--evalue", str(evalue), *more, "-f", "blast6")


def index_is_written(_: Path, __: Path, index: Path, fasta: Path) -> Verdict:
    """An index for similarity search is about as large as its FASTA file."""
    size = index.stat().st_size
    return Verdict(f"{size / 1e6:.0f} MB", met=size < 1.5 * fasta.stat().st_size)


def finds_pairs_of_blastp(ours: Path, diamond: Path, blastp: Path) -> Verdict:
    """DIAMOND sets the pace, and blastp says what there is to find."""
    own, other = (finds_pairs(table, blastp, 0.95, PROTEIN_EVALUE) for table in (ours, diamond))
    summary = f"{own.summary}; DIAMOND {other.summary.split()[0]}"
    return Verdict(summary.replace("the peer's", "blastp's"), own.met)


def one_query(
    name: str, query: Workload, database: Workload, program: str, kind: str, target: float
) -> list[Job]:
    """One query in 100 MB: from an index, from FASTA, and making the index."""
    peer, peer_name = blast(program, query, 10), program.split()[0]
    check = partial(finds_pairs, share=0.95, largest_evalue=1e-5)
    indexing = aligncli("index", database, "--similarity-only", "-o", INDEX, threads=None)
    formatted = formatting(database, kind)
    return [
        Job(
            f"{name}-index",
            search(query, INDEX, 10),
            peer,
            peer_name,
            check,
            target=target,
            repeats=3,
            setup=(*formatted, indexing),
        ),
        Job(
            f"{name}-fasta",
            search(query, database, 10),
            (sys.executable, "-c", AFTER_PARSING, database, *peer),
            f"Biopython's parser and {peer_name}",
            check,
            target=1,
            setup=formatted,
        ),
        Job(
            f"{name}-indexing",
            indexing,
            *formatted,
            "makeblastdb",
            index_is_written,
            target=0.5,
            references=(INDEX, database),
        ),
    ]


def translated(program: str, queries: Workload, database: Workload, kind: str) -> Job:
    """DNA against protein, either way round."""
    return Job(
        program,
        search(queries, database, TRANSLATED_EVALUE),
        blast(program, queries, TRANSLATED_EVALUE),
        program,
        partial(finds_pairs, share=0.97, largest_evalue=TRANSLATED_EVALUE),
        target=3,
        setup=formatting(database, kind),
    )


DIAMOND = (
    *("diamond", "blastp", "--very-sensitive", "--threads", "1", "--max-target-seqs", "0"),
    *("--evalue", str(PROTEIN_EVALUE), "--query", PROTEINS[0], "--db", DIAMOND_DATABASE),
)
JOBS = [
    *one_query(
        "one-protein", Workload("one_protein"), Workload("prot_db_x10"), "blastp", "prot", 1.2
    ),
    *one_query(
        "one-gene",
        Workload("one_gene"),
        Workload("genomes_x10"),
        "blastn -task blastn",
        "nucl",
        1.5,
    ),
    Job(
        "many-proteins",
        search(*PROTEINS, PROTEIN_EVALUE, "--method", "blast"),
        DIAMOND,
        "DIAMOND --very-sensitive",
        finds_pairs_of_blastp,
        target=1,
        once=True,
        setup=(
            *formatting(PROTEINS[1], "prot"),
            (*blast("blastp", PROTEINS[0], PROTEIN_EVALUE), "-out", BLASTP_TABLE),
            ("diamond", "makedb", "--in", PROTEINS[1], "--db", DIAMOND_DATABASE),
        ),
        references=(BLASTP_TABLE,),
    ),
    *(
        Job(
            name,
            search(*GENOMES, DNA_EVALUE, *options),
            blast(f"blastn -task {task}", GENOMES[0], DNA_EVALUE),
            task,
            partial(overlaps_alignments, share=0.99),
            target=target,
            setup=formatting(GENOMES[1], "nucl"),
        )
        for name, options, task, target in [
            ("many-genes", (), "blastn", 5),
            ("many-genes-28", ("--word-size", "28"), "megablast", 2),
        ]
    ),
    translated("blastx", Workload("pylori_q100"), PROTEINS[1], "prot"),
    translated("tblastn", Workload("prot_q100"), GENOMES[1], "nucl"),
]
