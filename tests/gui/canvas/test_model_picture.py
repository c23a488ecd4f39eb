"""The exported picture of a model."""

import shutil
import subprocess

import pygraphviz
import pytest
from PySide6.QtGui import QColor, QImage, QPainter, QPalette
from PySide6.QtWidgets import QApplication

import vasz
from vaszgui.export.files import export_picture
from vaszgui.pictures.model.graph_drawing import Extras
from vaszgui.pictures.model.picture import ModelPicture
from vaszgui.pictures.picture import ExportError
from vaszgui.theme import LIGHT

NAMES = ["a_b", "<b>", "50%", "=1+1", "start", "s1", "a.b, {c}", "\\n"]
AWKWARD = r"""
counters "x_1" "#y" ω
init a_b "x_1">=2
"$go": a_b -> "<b>" "x_1"+1
"<b>" -> a_b "#y"==0 ω-1
"<b>" -> "50%" "#y">=3
"50%" -> "50%" (1, -2, 3)
"50%" -> "=1+1"
"=1+1" -> start
start -> s1
s1 -> "a.b, {c}"
"a.b, {c}" -> "\\n" ω+1
"a.b, {c}" -> "a.b, {c}"
edge "<b>" -> "50%" bend 150 label 10 -20
note 0 -200 "100% & more" "[second] line"
"""


@pytest.fixture
def awkward(qapp):
    return ModelPicture(vasz.loads(AWKWARD))


def test_an_export_is_the_same_at_any_zoom_theme_or_selection(user, tmp_path):
    export_picture(ModelPicture(user.document.file), tmp_path / "plain.png")
    user.keys("Ctrl+A", "Ctrl+-")
    user.canvas.dim({"r"}, {3})
    before = QApplication.palette()
    QApplication.setPalette(QPalette(QColor("#202020")))
    try:
        export_picture(user.canvas.picture(), tmp_path / "seen.png")
    finally:
        QApplication.setPalette(before)
    assert QImage(tmp_path / "plain.png") == QImage(tmp_path / "seen.png")


def test_nothing_is_painted_outside_the_bounds(awkward):
    bounds = awkward.bounds().toAlignedRect()
    image = QImage(bounds.width() + 80, bounds.height() + 80, QImage.Format.Format_ARGB32)
    image.fill(0)
    blank = image.copy()
    with QPainter(image) as painter:
        painter.translate(40 - bounds.left(), 40 - bounds.top())
        awkward.paint(painter, LIGHT)
    assert image != blank
    with QPainter(image) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
        painter.fillRect(40, 40, bounds.width(), bounds.height(), QColor("black"))
    assert image == blank


def test_a_zero_test_differs_by_more_than_colour(new_user):
    def inked(action):
        user = new_user(f"counters x\ninit p\np -> q {action}\nat p 100 100\nat q 400 100")
        image = user.screenshot()
        return sum(image.pixelColor(x, 100).lightness() < 200 for x in range(150, 350))

    assert inked("x==0") < 160 and inked("x+1") == 200


def test_tikz_reads_as_if_typed(user):
    lines = [line.strip() for line in user.canvas.picture().tikz().splitlines()]
    assert "automata" in lines[0]
    assert r"\node[state] (q) at (4, 0) {$q$};" in lines
    assert "(p) edge node[above] {go} (q)" in lines
    assert "(q) edge[zero test] node[above] {test: $x{=}0?$} (r);" in lines


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex")
def test_tikz_compiles_and_names_stay_text(awkward, tmp_path):
    others = [ModelPicture(vasz.loads(AWKWARD), Extras(vectors=True)), ModelPicture(vasz.ModelFile())]
    body = "\n\\newpage\n".join(picture.tikz() for picture in [awkward, *others])
    (tmp_path / "m.tex").write_text(
        "\\documentclass{article}\\usepackage{tikz}\\usetikzlibrary{automata, arrows.meta, shapes.misc}\n"
        f"\\pdfpagewidth=80cm\\pdfpageheight=60cm\\begin{{document}}\n{body}\\end{{document}}",
        "utf-8",
    )
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "m"], cwd=tmp_path, capture_output=True
    )
    assert run.returncode == 0, run.stdout.decode()[-1500:]
    text = subprocess.run(["pdftotext", "m.pdf", "-"], cwd=tmp_path, capture_output=True).stdout.decode()
    for name in ["<b>", "50%", "=1+1", "100% & more", "[second] line"]:
        assert name.replace(" ", "") in text.replace(" ", "")


def test_dot_is_read_back_by_graphviz_with_the_same_names(awkward):
    graph = pygraphviz.AGraph(string=awkward.dot())
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (len(NAMES) + 2, 11)
    assert sum(edge.attr["style"] == "dashed" for edge in graph.edges()) == 1
    svg = graph.draw(format="svg", prog="dot").decode()
    for name in NAMES:
        assert f">{name.replace('<', '&lt;').replace('>', '&gt;')}</text>" in svg


def test_a_model_too_large_to_draw_is_refused_but_for_dot(qapp):
    picture = ModelPicture(vasz.loads("init main\n" + "main -> main\n" * 100))
    with pytest.raises(ExportError, match="100 self-loops"):
        picture.bounds()
    assert picture.dot().count('"main" -> "main"') == 100
