"""The entry for `python -m mcpen`."""

from mcpen.cli import main

main()
