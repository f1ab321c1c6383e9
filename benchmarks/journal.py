"""Keeps each result as it comes, so that a run of an hour can go on after an interruption."""

import json
from dataclasses import asdict
from pathlib import Path

from benchmarks.harness import Cost, Result
from benchmarks.job import Job, Verdict


def add(file: Path, result: Result) -> None:
    """Appends a result as a line of JSON."""
    entry = {
        "job": result.job.name,
        "ours": {name: asdict(cost) for name, cost in result.ours.items()},
        "peer": result.peer and asdict(result.peer),
        "verdict": asdict(result.verdict),
        "copies_speedup": result.copies_speedup,
    }
    with file.open("a") as handle:
        handle.write(json.dumps(entry) + "\n")


def find(file: Path, job: Job) -> Result | None:
    """The job's result, if the file has one."""
    for entry in map(json.loads, file.read_text().splitlines() if file.exists() else []):
        if entry["job"] == job.name:
            ours = {name: Cost(**cost) for name, cost in entry["ours"].items()}
            peer = entry["peer"] and Cost(**entry["peer"])
            return Result(job, ours, peer, Verdict(**entry["verdict"]), entry["copies_speedup"])
    return None
