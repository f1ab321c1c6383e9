"""How every command scales, in every format: `python -m benchmarks.scaling`."""
