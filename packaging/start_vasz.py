"""The script that PyInstaller makes into the program `vasz`."""

import sys

from vasz.cli import main

sys.exit(main())
