"""The script that PyInstaller makes into the program `vaszgui`."""

import sys

from vaszgui.main import main

sys.exit(main())
