"""Simulated samples for `compare`, and a plain way to check what it says of them."""

import re
from math import log10

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from aligncli import Compare
from aligncli.core.alphabets import reverse_complement


def compared(reference, *samples, **options):
    """The one comparison of these inputs."""
    reference = Seq(reference) if isinstance(reference, str) else reference
    [comparison] = Compare(reference=reference, **options).run(*samples)
    return comparison


def alignments_of(reference, sample, **options):
    """The pieces that SAM and PAF would show."""
    reference = Seq(reference) if isinstance(reference, str) else reference
    results = Compare(reference=reference, **options).run(sample)
    with results._started((), False) as (work, _):
        return [one for each in work for batch in each.alignments() for one in batch]


def names(comparison):
    """All its rows, with any doubt after a question mark."""
    return [row.name + ("" if row.passes else f"?{row.filter}") for row in comparison.rows]


def applied(reference, comparison):
    """The reference with the sample's SNVs and indels put in."""
    letters, done = "", 0
    for row in comparison.rows:
        if row.ref or row.alt:
            assert reference[row.start : row.end] == row.ref
            assert row.start >= done
            letters, done = letters + reference[done : row.start] + row.alt, row.end
    return letters + reference[done:]


def other_base(letter):
    return "ACGTA"["ACGT".index(letter) + 1]


def substituted(letters, *places):
    """The letters with an SNV at each of these places, counted from 0."""
    return "".join(other_base(one) if at in places else one for at, one in enumerate(letters))


def snv(reference, place):
    """The name of the SNV that `substituted` makes."""
    return f"{reference[place]}{place + 1}{other_base(reference[place])}"


def feature(parts, strand=1, kind="CDS", **qualifiers):
    """Its parts are slices, in the order in which they are read."""
    first, *others = (SimpleLocation(start, end, strand) for start, end in parts)
    said = {key: [value] for key, value in qualifiers.items()}
    return SeqFeature(sum(others, first), kind, qualifiers=said)


def annotated(letters, *features, topology="linear"):
    annotations = {"topology": topology, "molecule_type": "DNA"}
    return SeqRecord(
        Seq(letters), "ref", "ref", "", features=list(features), annotations=annotations
    )


def write_fastq(path, *reads):
    """Each read is its letters, and a map from places to the qualities that are not 40."""
    with path.open("w") as file:
        for number, (letters, poor) in enumerate(reads):
            qualities = "".join(chr(33 + poor.get(at, 40)) for at in range(len(letters)))
            file.write(f"@read{number}\n{letters}\n+\n{qualities}\n")
    return path


def noisy(random, letters, rate):
    """As a nanopore reads them: with errors of each kind, and with runs of one base shortened."""

    def shortened(run):
        return run[0][random.random() < min(2 * rate * (len(run[0]) - 3), 0.3) :]

    bases = list(re.sub(r"(.)\1{3,}", shortened, letters))
    for at in random.sample(range(len(bases)), round(rate * len(bases))):
        bases[at] = random.choice([other_base(bases[at]), "", bases[at] + random.choice("ACGT")])
    return "".join(bases)


def sequenced(path, random, molecules, rate=0.03, length=None, is_circle=True):
    """A FASTQ file with a read of each molecule, from any start and strand if it is a circle."""
    quality = chr(33 + round(-10 * log10(rate or 1e-4)))
    with path.open("w") as file:
        for number, letters in enumerate(molecules):
            start = random.randrange(len(letters)) if is_circle else 0
            letters = (letters[start:] + letters[:start])[:length]
            letters = noisy(random, random.choice([str, reverse_complement])(letters), rate)
            file.write(f"@read{number}\n{letters}\n+\n{quality * len(letters)}\n")
    return path
