"""`python -m vaszgui`."""

import sys

from vaszgui.main import main

if __name__ == "__main__":
    sys.exit(main())
