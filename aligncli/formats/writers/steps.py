"""An edit script in words, with the string after each step."""

from collections.abc import Iterator

from aligncli.core.alignments import Alignment


def edit_steps(alignment: Alignment, visible: dict[int, int]) -> str:
    """The edits as numbered lines. `visible` translates characters that cannot be shown."""
    rows = [("start", alignment.query_part), *_steps(alignment)]
    digits, width = len(str(len(rows) - 1)), max(len(words) for words, _ in rows)
    lines = (
        f"{number:{digits}}  {words:{width}}  {text}".translate(visible).rstrip() + "\n"
        for number, (words, text) in enumerate(rows)
    )
    return "".join(lines) + "\n"


def _steps(alignment: Alignment) -> Iterator[tuple[str, str]]:
    """Places count from 1 in the string as it stands."""
    before = alignment.query.view.before if alignment.strand == "+" else 0
    done, rest = "", alignment.query_part
    columns = zip(alignment.transcript, alignment.query_row, alignment.target_row, strict=True)
    for step, old, new in columns:
        place = before + len(done) + 1
        if step != "D":
            done += old if step == "M" else new
        if step != "I":
            rest = rest[1:]
        if step != "M":
            words = {"R": f"replace {old} with {new}", "I": f"insert {new}", "D": f"delete {old}"}
            yield f"{words[step]} at {place}", done + rest
