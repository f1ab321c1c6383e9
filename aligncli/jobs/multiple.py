"""The multiple alignment job."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

from aligncli.jobs.settings import Sequences, Settings, require_choice, source_of
from aligncli.core.sources import Source
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.scoring.scheme import ScoringOptions

METHODS = ("auto", "accurate", "fast", "exact")
TREE_METHODS = ("single", "upgma", "nj")


@dataclass(frozen=True)
class Msa(Settings):
    """Aligns any number of protein, dna or RNA sequences."""

    scoring: ScoringOptions = field(default_factory=ScoringOptions)
    _: KW_ONLY
    method: str = "auto"
    tree: str | None = None

    def align(self, sequences: Sequences) -> MultipleAlignment:
        source = source_of(sequences, "seq")
        aligner = self._aligner([source])
        return aligner.align(list(source.records(aligner.alphabet)))[0]

    def _aligner(self, sources: Sequence[Source]) -> MultipleAligner:
        require_choice("method", self.method, METHODS)
        require_choice("tree", self.tree, (None, *TREE_METHODS))
        scoring = self.scoring
        alphabet = scoring.covered(self._choose_alphabet(sources, scoring.implied_alphabet))
        return MultipleAligner(
            alphabet, scoring, self.method, self.tree, self.threads, self._memory
        )
