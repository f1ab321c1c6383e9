"""Run OUTPUT COMMAND..., and print the command's wall seconds and peak bytes.

A child's peak memory starts at its parent's, so commands are started from this small process
rather than from the harness, which holds whole workloads and results.
"""

import os
import sys
import time


def main(output: str, *command: str) -> int:
    """Runs and measures the command, and returns its exit status."""
    redirect = (os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644)
    start = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=[redirect])
    _, status, usage = os.wait4(child, 0)
    print(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
