"""`python -m vcsn`."""

from vcsn._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
