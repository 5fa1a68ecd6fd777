"""`python -m orpd`, for where the `orpd` command is not on the path."""

from orpd.cli.main import main

if __name__ == "__main__":
    main()
