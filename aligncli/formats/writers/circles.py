"""Occurrences across the origin of a circle, for the formats that know only linear targets."""

from dataclasses import replace

from aligncli.core.alignments import Alignment, path_of_steps


def split_at_origin(hit: Alignment) -> list[Alignment]:
    """The parts of a hit that each lie within the target. A part's score is its own edits."""
    target, length = hit.target, hit.target.full_length
    if hit.target_span[1] <= length:
        return [hit]
    parts = []
    row, column = hit.path.query_start, hit.path.target_start
    for steps in _steps_of_each_turn(hit):
        path = path_of_steps(steps, row)
        covered = target.part(column, column + path.target_end)
        covered.view = covered.view.wrapped(path.target_end)
        parts.append(replace(hit, target=covered, path=path, score=path.edits))
        row, column = path.query_end, column + path.target_end
    return parts


def _steps_of_each_turn(hit: Alignment) -> list[str]:
    """One CIGAR operation for each column, cut wherever the target starts again."""
    turns = [""]
    position, length = hit.target_span[0], hit.target.full_length
    for count, step in hit.path.runs():
        if step != "I":
            while position + count > length:
                turns[-1] += step * (length - position)
                turns.append("")
                count -= length - position
                position = 0
            position += count
        turns[-1] += step * count
    return turns
