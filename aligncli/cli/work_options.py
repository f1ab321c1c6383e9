"""The options that say how much of the work is done, where, and with what."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import click

from aligncli.cli.options import Parsed, bundle, memory_option, threads_option
from aligncli.formats.writers.base import Style, Writer
from aligncli.formats.writers.names import without_spaces
from aligncli.runtime.memory import Memory
from aligncli.runtime.threads import Cluster
from aligncli.runtime.shards import Shard


class WorkOptions(NamedTuple):
    threads: int
    memory: Memory
    shard: Shard | None
    cluster: str | None

    @property
    def settings(self) -> dict[str, Any]:
        return {"threads": self.threads, "max_memory": self.memory.limit}

    def shard_for(self, kind: type[Writer]) -> Shard | None:
        """The part to do, cut where that kind of writer allows."""
        if self.shard and kind.joins_names:
            return replace(self.shard, written_name=without_spaces)
        return self.shard

    def styled(self, style: Style) -> Style:
        """Only the first part has the header."""
        return replace(style, header=False) if self.shard and self.shard.number > 1 else style

    @contextmanager
    def connected(self) -> Iterator[Cluster | None]:
        if self.cluster is None:
            yield None
            return
        import logging

        from aligncli.runtime.cluster import DaskCluster

        logging.disable()  # Dask would log each fault that we report as an error of ours
        cluster = DaskCluster(self.cluster)
        try:
            yield cluster
        finally:
            cluster.close()


work_options = bundle(
    "work",
    WorkOptions,
    threads_option,
    memory_option,
    click.option(
        "--shard",
        type=Parsed(Shard.parse),
        metavar="I/N",
        help="Do part I of N, counted from 1. The parts, joined in order, are the whole output.",
    ),
    click.option(
        "--cluster",
        metavar="ADDRESS",
        help="Send the work to this Dask scheduler, which you must trust. Needs the cluster extra.",
    ),
)
