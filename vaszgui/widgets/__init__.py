"""Small widgets that several parts of the window share."""

from vaszgui.widgets.checked_line_edit import CheckedLineEdit

__all__ = ["CheckedLineEdit"]
