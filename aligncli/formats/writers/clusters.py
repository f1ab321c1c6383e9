"""The representatives of clusters as FASTA, and their members as a table or in CD-HIT's format."""

from collections.abc import Iterable, Iterator

from aligncli.core.alphabets import Alphabet
from aligncli.core.clusters import SequenceCluster
from aligncli.engines.clustering.copies import SIZE
from aligncli.formats.writers.base import without_spaces, without_tabs
from aligncli.formats.writers.fasta import fasta_record
from aligncli.scoring.numbers import format_number, rounded_share

MEMBER_COLUMNS = {"member": str, "representative": str, "identity": float}


def representatives_text(
    clusters: Iterable[SequenceCluster], width: int, with_sizes: bool
) -> Iterator[str]:
    """Each with its whole header. `with_sizes` puts its cluster's size there."""
    for cluster in clusters:
        record, size = cluster.representative, f";size={cluster.size}"
        title = record.title
        if with_sizes:
            title, count = SIZE.subn(size, title, 1)
            title = title if count else f"{record.name.rstrip(';')}{size} {record.description}"
        yield fasta_record(title.rstrip(), record.letters, width)


def member_rows(clusters: Iterable[SequenceCluster]) -> Iterator[tuple[str, str, float]]:
    """The values of `MEMBER_COLUMNS` for every record."""
    for cluster in clusters:
        representative = cluster.representative.name
        for record, identity, _ in cluster.members:
            yield record.name, representative, rounded_share(identity, 2)


def members_table(clusters: Iterable[SequenceCluster], header: bool) -> Iterator[str]:
    """TSV."""
    yield "\t".join(MEMBER_COLUMNS) + "\n" if header else ""
    for *names, identity in member_rows(clusters):
        yield "\t".join([*map(without_tabs, names), format_number(identity)]) + "\n"


def clstr_text(clusters: Iterable[SequenceCluster], alphabet: Alphabet) -> Iterator[str]:
    """CD-HIT's list of clusters, with whole IDs."""
    for number, cluster in enumerate(clusters):
        yield f">Cluster {number}\n"
        for place, (record, identity, strand) in enumerate(cluster.members):
            likeness = f"{strand}/" * alphabet.has_strands + f"{rounded_share(identity, 2):.2f}%"
            yield (
                f"{place}\t{len(record.letters)}{alphabet.unit}, "
                f">{without_spaces(record.name)}... {f'at {likeness}' if place else '*'}\n"
            )
