"""Where and how work runs: threads, a cluster, shards, memory and progress."""
