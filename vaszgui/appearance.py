"""Dresses the whole application in the light or the dark theme, as chosen or as the system says."""

from __future__ import annotations

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from vaszgui import settings, theme
from vaszgui.theme import Theme

CHOICES = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}

_Role = QPalette.ColorRole


def palette(colours: Theme) -> QPalette:
    """Qt's own widgets, in the colours of what we paint ourselves."""
    dark = colours is theme.DARK
    result = QPalette(QColor(colours.fill if dark else colours.paper), QColor(colours.fill))
    text = (_Role.WindowText, _Role.Text, _Role.ButtonText)
    roles = {
        colours.paper: (_Role.Base, _Role.HighlightedText, _Role.ToolTipBase),
        colours.fill: (_Role.AlternateBase,),
        colours.ink: (*text, _Role.ToolTipText),
        colours.muted: (_Role.PlaceholderText,),
        colours.accent: (_Role.Highlight, _Role.Accent, _Role.Link, _Role.LinkVisited),
        colours.bad: (_Role.BrightText,),
        colours.grid: (_Role.Mid,),
    }
    for colour, used_for in roles.items():
        for role in used_for:
            result.setColor(role, QColor(colour))
    for role in text:
        result.setColor(QPalette.ColorGroup.Disabled, role, QColor("#7c8590" if dark else "#8d959e"))
    return result


def menu_palette(colours: Theme) -> QPalette:
    """A dark menu casts no shadow to be seen, so it is lighter than the canvas and has a bright edge."""
    result = palette(colours)
    if colours is theme.DARK:
        result.setColor(_Role.Base, QColor(colours.grid))
        result.setColor(_Role.Window, QColor(colours.muted))  # Fusion darkens this for the edge
    return result


class Appearance(QObject):
    """Applies the remembered choice, and follows the system while that is the choice."""

    changed = Signal()
    """For a widget with a style sheet, which Qt does not tell of a new palette."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._desktop_theme = theme.current()  # for desktops that give a palette but name no scheme
        if QApplication.style().name() != "fusion":
            QApplication.setStyle("Fusion")  # the one style that honours a palette on every system
        QApplication.styleHints().colorSchemeChanged.connect(self.follow)
        self._apply()

    @property
    def choice(self) -> str:
        choice = settings.text("theme")
        return choice if choice in CHOICES else "system"

    def choose(self, choice: str) -> None:
        settings.store().setValue("theme", choice)
        self._apply()

    def follow(self, system: Qt.ColorScheme) -> None:
        """Sets the palette, given the scheme of the system."""
        scheme = system if self.choice == "system" else CHOICES[self.choice]
        known = {Qt.ColorScheme.Light: theme.LIGHT, Qt.ColorScheme.Dark: theme.DARK}
        colours = known.get(scheme, self._desktop_theme)
        QApplication.setPalette(palette(colours))
        QApplication.setPalette(menu_palette(colours), "QMenu")  # type: ignore[arg-type]
        self.changed.emit()

    def _apply(self) -> None:
        hints = QApplication.styleHints()
        hints.setColorScheme(CHOICES[self.choice])  # title bars and native dialogs
        self.follow(hints.colorScheme())
