"""Does a job through the Python API. The argument is JSON: its name, keywords, inputs and use."""

import json
import sys
from collections import deque
from pathlib import Path

import aligncli

if __name__ == "__main__":
    name, options, files, use = json.loads(sys.argv[1])
    results = getattr(aligncli, name)(**options).run(*map(Path, files))
    if use == "to_pandas":
        results.to_pandas()
    elif hasattr(results, "__iter__"):
        deque(results, maxlen=0)
    else:
        results.write(Path(files[0]).with_name("written.png" if name == "Dotplot" else "written"))
