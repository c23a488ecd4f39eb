"""The PyInstaller description of both programs, for every system. build.py runs it.

It freezes the installed wheel, not the checkout. The programs share one folder, but are analysed apart, so
that `vasz` starts without Qt.
"""

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.insert(0, SPECPATH)
from installers import contents, licences, macos, tools

ENGINE = collect_submodules("vasz", on_error="raise")  # many are imported by name
WINDOW = collect_submodules("vaszgui", on_error="raise")
ICON = {"win32": str(tools.WORK / "vasz.ico"), "darwin": str(tools.WORK / "vasz.icns")}.get(sys.platform)


def analyse(script, modules, datas):
    analysis = Analysis(
        [str(tools.PACKAGING / script)],
        hiddenimports=modules,
        binaries=[(str(contents.z3_library()), "z3/lib")],
        datas=datas,
        excludes=contents.EXCLUDED_MODULES,
    )
    if sys.platform == "linux":
        analysis.exclude_system_libraries([f"{name}.so*" for name in contents.CARRIED_LIBRARIES])
    return analysis


def program(name, analysis, console):
    modules = PYZ(analysis.pure)
    return EXE(modules, analysis.scripts, name=name, console=console, icon=ICON, exclude_binaries=True, upx=False)


command = analyse("start_vasz.py", ENGINE, [])
window = analyse("start_vaszgui.py", ENGINE + WINDOW, collect_data_files("vaszgui.resources"))

found = [*command.binaries, *command.datas, *window.binaries, *window.datas]
files = [entry for entry in found if contents.is_wanted(entry[0], sys.platform)]
tools.LICENCES.write_text(licences.gather([*files, *command.pure, *window.pure]), encoding="utf-8")
files = [  # the About box shows the full licences
    (name, str(tools.LICENCES) if Path(name) == Path("vaszgui/resources/notices.txt") else source, kind)
    for name, source, kind in files
]

folder = COLLECT(
    program("vaszgui", window, console=sys.platform == "linux"),
    program("vasz", command, console=True),
    files,
    name="vasz",
    upx=False,
)
if sys.platform == "darwin":
    BUNDLE(folder, name="vasz.app", icon=ICON, bundle_identifier=macos.IDENTIFIER, info_plist=macos.INFO)
