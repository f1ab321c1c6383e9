"""A Dask cluster on this machine, with one thread. It lasts until its standard input ends."""

import sys

ADDRESS = "tcp://127.0.0.1:28786"

if __name__ == "__main__":
    from distributed import LocalCluster

    host, port = ADDRESS.removeprefix("tcp://").split(":")
    with LocalCluster(
        host=host,
        scheduler_port=int(port),
        n_workers=1,
        threads_per_worker=1,
        dashboard_address=None,
    ):
        print("ready", flush=True)
        sys.stdin.read()
