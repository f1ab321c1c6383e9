"""Lets `python -m aligncli` run the command line."""

from aligncli.cli.main import main

main()
