"""The versions of the peers, as they report them."""

import re
import shutil
import subprocess
from importlib import metadata

MISSING = "(not installed)"
LIBRARIES = [
    *("biopython", "click", "edlib", "parasail", "pydivsufsort"),
    *("kalign-python", "pyfamsa", "pywfa", "rapidfuzz", "sassy-rs"),
]
# A command of each that prints its version, and what stands before the version.
PROGRAMS = {
    "bcftools": ("bcftools --version-only", ""),
    "BLAST+": ("blastp -version", "blastp:"),
    "BWA": ("bwa", "Version:"),
    "CD-HIT": ("cd-hit -h", "CD-HIT version"),
    "DIAMOND": ("diamond version", "version"),
    "EMBOSS": ("primersearch -version", "EMBOSS:"),
    "FASTA": ("lalign36 -help", "version:"),
    "fastANI": ("fastANI --version", "version"),
    "FastTree": ("fasttree -help", "FastTree"),
    "HMMER": ("jackhmmer -h", "HMMER"),
    "MAFFT": ("mafft --version", "v"),
    "minimap2": ("minimap2 --version", ""),
    "MMseqs2": ("mmseqs version", ""),
    "MUMmer's dnadiff": ("dnadiff --version", "version"),
    "MUSCLE": ("muscle -version", "muscle"),
    "snp-sites": ("snp-sites -V", "snp-sites"),
    "samtools": ("samtools --version-only", ""),
    "VSEARCH": ("vsearch --version", "vsearch v"),
}


def of_libraries() -> str:
    """The Python packages that peers use."""
    return ", ".join(f"{name} {of_library(name)}" for name in LIBRARIES)


def of_programs() -> str:
    """The peers that are found on the PATH."""
    return ", ".join(f"{name} {of_program(*asking)}" for name, asking in PROGRAMS.items())


def of_library(name: str) -> str:
    """The installed version of a package."""
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return MISSING


def of_program(command: str, lead: str) -> str:
    """The word after `lead` in what a command prints. Some exit with an error as they do so."""
    words = command.split()
    if not shutil.which(words[0]):
        return MISSING
    process = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    found = re.search(rf"{lead}\s*(\d[^\s_,]*)", process.stdout + process.stderr)
    return found[1] if found else "(version unknown)"
