"""Aligns a cDNA with genomic DNA, with introns."""

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import encode_all
from aligncli.core.paths import as_path
from aligncli.engines.pairwise.aligner import Aligner
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.scoring.introns import splice_model


class SplicedAligner(Aligner):
    """Finds a spliced alignment of each pair. In a large table, it fills only around anchors."""

    _path_budget = _score_budget = Budget(1_000_000_000, 64)

    def _align_strands(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        """The kernel takes both strands at once, as the anchors of one may rule out the other."""
        signs = self.request.signs
        scheme, alphabet = self.scheme, self.alphabet
        strands = [[query.on_strand(sign) for query in batch.queries] for sign in signs]
        codes = [encode_all([each.letters for each in own], alphabet) for own in strands]
        targets = encode_all([each.letters for each in batch.targets], alphabet)
        found = native.spliced_alignments(
            native.Pairs(codes[0], targets, batch.rows),
            [(own, sign == "-") for own, sign in zip(codes, signs, strict=True)],
            scheme.for_kernels(alphabet.letters),
            splice_model(scheme.table("A")[0]),
            native.Mode[self.mode],
            False,
            monitor,
        )
        places = ((query, at) for query, first, end in batch.rows for at in range(first, end))
        return [
            Alignment(
                strands[strand][query],
                batch.targets[target],
                scheme.scale.number(units),
                as_path(path),
                transcript_strand="-" if is_minus else "+",
            )
            for (query, target), (units, path, strand, is_minus) in zip(places, found, strict=True)
        ]
