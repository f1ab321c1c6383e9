"""The jobs, as Python programs and the command line both run them.

`aligncli/__init__.py` lists what is public. Methods that start with an underscore serve the command
line, which streams files where the public ones take sequences.
"""
