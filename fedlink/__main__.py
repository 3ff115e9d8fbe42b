"""Lets `python -m fedlink` stand for the `fedlink` program."""

from fedlink.cli.main import main

main()
