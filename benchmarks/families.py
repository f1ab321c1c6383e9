"""Run an aligner on each family of a balifam folder: python -m benchmarks.families DIR COMMAND...

The command gets the family's file as its last argument, and prints aligned FASTA. Each family's
output is printed after a line that holds "#" and the path of its reference alignment.
"""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    folder, command = Path(sys.argv[1]), sys.argv[2:]
    for family in sorted((folder / "in").iterdir()):
        print(f"#{folder / 'ref' / family.name}", flush=True)
        subprocess.run([*command, family], check=True)
