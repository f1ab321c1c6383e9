"""One job for each command. Python programs and the command line both call its `run`.

A job's dataclass declares its options. `run` opens the inputs and returns results, which do the
work when they are iterated over or written. `aligncli/__init__.py` lists what is public.
"""
