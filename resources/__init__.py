"""Icons, examples and help, installed as `vaszgui.resources`."""
