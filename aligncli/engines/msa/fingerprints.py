"""Short stand-ins for whole genomes, between which distances are quick to find."""

from zlib import crc32

from aligncli.core.alphabets import Alphabet

_LEAST_LENGTH = 4000
_MOST_CELLS = 10**11  # of all pairs, for the distances between the genomes themselves
_SITE = "CA"  # about as common in genomes of any GC content
_KINDS = 64


def needs_fingerprints(sequences: list[bytes], alphabet: Alphabet) -> bool:
    """Whether these are so many or such long genomes that comparing them whole would be slow."""
    lengths = list(map(len, sequences))
    letters, in_genomes = sum(lengths), sum(each for each in lengths if each > _LEAST_LENGTH)
    return alphabet.has_strands and 2 * in_genomes > letters and letters**2 > 2 * _MOST_CELLS


def fingerprint(sequence: bytes, alphabet: Alphabet) -> bytes:
    """One letter for each piece of the DNA, cut at a short site as a restriction enzyme would.

    A mutation changes only its own piece, so the fingerprints of relatives are alike.
    """
    return bytes([crc32(piece) % _KINDS for piece in sequence.split(alphabet.encode(_SITE))])
