"""The public names. `__init__.py` reads this list, so keep each on a line of its own."""

from aligncli.core.alignments import Alignment as Alignment
from aligncli.core.comparisons import Comparison as Comparison
from aligncli.core.comparisons import Difference as Difference
from aligncli.core.errors import DataError as DataError
from aligncli.core.errors import Note as Note
from aligncli.core.errors import UsageError as UsageError
from aligncli.core.multiple_alignments import MultipleAlignment as MultipleAlignment
from aligncli.formats.output import Output as Output
from aligncli.jobs.compare import Compare as Compare
from aligncli.jobs.dotplot import Dotplot as Dotplot
from aligncli.jobs.index import Index as Index
from aligncli.jobs.msa import Msa as Msa
from aligncli.jobs.occurrences import Occurrences as Occurrences
from aligncli.jobs.pairwise import EditDistance as EditDistance
from aligncli.jobs.pairwise import Lcs as Lcs
from aligncli.jobs.score import Score as Score
from aligncli.jobs.scored_pairs import Global as Global
from aligncli.jobs.scored_pairs import Local as Local
from aligncli.jobs.scoring import Scoring as Scoring
from aligncli.jobs.search import Search as Search
from aligncli.jobs.textbook import Bwt as Bwt
from aligncli.jobs.textbook import Suffixes as Suffixes
from aligncli.jobs.textbook import Tourist as Tourist
from aligncli.jobs.view import View as View

__version__: str
