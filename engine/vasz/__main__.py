"""`python -m vasz` is the command `vasz`."""

import sys

from vasz.cli import main

if __name__ == "__main__":
    sys.exit(main())
