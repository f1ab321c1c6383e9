"""The E-values of genes, which are those of an alignment of their exons alone with that score."""

import re
from collections.abc import Sequence
from math import exp

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, PROTEIN, encode_all
from aligncli.core.genes import BROKEN
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.hits import Hsp, Selection
from aligncli.engines.similarity.statistics import SetSize

_INTRON = re.compile(r"\d+N")


def set_evalues(
    hits: Sequence[Alignment],
    selection: Selection,
    correction: Correction | None,
    genome: SetSize,
    monitor: "native.Monitor",
) -> None:
    """Gives each hit its E-value and bit score, if the scores have statistics."""
    if not (hits and selection.statistics):
        return
    scores = [hit.score / selection.unit for hit in hits]
    if correction:
        exons = [hit.target_row.replace("-", "").replace(BROKEN, "X") for hit in hits]
        paths = (
            hit.path._replace(target_start=0, cigar=_INTRON.sub("", hit.path.cigar)) for hit in hits
        )
        hsps = [Hsp(at, at, hits[at].score, path) for at, path in enumerate(paths)]
        codes = encode_all(exons, PROTEIN if hits[0].target_frame else DNA)
        scores = correction.corrected_scores([hit.query for hit in hits], codes, hsps, monitor)
    for hit, score in zip(hits, scores, strict=True):
        lengths = len(hit.query.letters), hit.target.full_length // hit.target.view.step
        hit.evalue = exp(selection.statistics.log_evalue(score, *lengths, genome))
        hit.bitscore = selection.statistics.bits(score)
