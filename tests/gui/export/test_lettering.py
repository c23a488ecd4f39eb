import re
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QColor, QImage, QPainter, QRawFont
from PySide6.QtSvg import QSvgRenderer

import vasz
from vaszgui import look
from vaszgui.export import render
from vaszgui.look import Look
from vaszgui.pictures import lettering
from vaszgui.pictures.backends.escape import typeset
from vaszgui.pictures.lettering import NORMAL, Word
from vaszgui.pictures.model.picture import ModelPicture
from vaszgui.theme import MONOCHROME

MODEL = """counters c_2 α
init q0
up: q0 -> "q'" c_2+1
"q'" -> idle α==0
note 0 -100 "a note"
"""


@pytest.fixture
def as_text():
    look.use(Look(mathematics=False))
    yield
    look.use(Look())


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("q", "$q$"),
        ("q1", "$q_1$"),
        ("q_1", "$q_1$"),
        ("q₁₂", "$q_{12}$"),
        ("q_f", "$q_f$"),
        ("q_init", r"$q_{\mathrm{init}}$"),
        ("q''", "$q''$"),
        ("α", r"$\alpha$"),
        ("x_α", r"$x_\alpha$"),
        ("idle", "idle"),
        ("buf_1", r"buf\_1"),
        ("x_1_2", r"x\_1\_2"),
        ("a-b", "a-b"),
        ("<b>", r"\textless{}b\textgreater{}"),
    ],
)
def test_a_name_is_set_alike_alone_and_in_a_line(name, source):
    assert typeset((Word(name),)) == source
    assert typeset(f"Cover at {name}, projected") == f"Cover at {source}, projected"


@pytest.mark.parametrize(
    ("line", "source"),
    [
        ("(q_1, 10¹², ω)", r"$(q_1, 10^{12}, \omega)$"),
        ("(idle, 0, ω)", r"(idle, 0, $\omega$)"),
        ("z = 3y", "$z$ = $3y$"),
        ("t1: x=0?", "$t_1$: $x{=}0?$"),
        ("a is even in a run, e.g. I don't.", "$a$ is even in a run, e.g. I don't."),
        ((Word("go", ":", is_label=True), Word("sink x", "+1")), "go: sink x+1"),
    ],
)
def test_lines(line, source):
    assert typeset(line) == source


def test_the_switch_leaves_only_omega_as_mathematics(qapp, as_text):
    assert typeset("(q_1, 0, ω)") == r"(q\_1, 0, $\omega$)"
    assert [run.text for run in lettering.runs("(q_1, ω)", NORMAL)[0]] == ["(q_1, 𝜔)"]


def test_an_index_is_painted_smaller_and_lower_and_an_exponent_higher(qapp):
    (letter, index, rest, exponent), wide = lettering.runs("q_1, 10⁹", NORMAL)
    assert (letter.text, index.text, rest.text, exponent.text) == ("𝑞", "1", ", 10", "9")
    assert exponent.at.imag < letter.at.imag < index.at.imag and index.face.size < letter.face.size
    assert lettering.width("q_1, 10⁹", NORMAL) == pytest.approx(wide, abs=0.2)


def test_the_shipped_face_has_our_letters_and_signs(qapp):
    face = QRawFont.fromFont(lettering.font(NORMAL))
    assert face.familyName() == "Latin Modern Math"
    line = " ".join([*lettering.GREEK, *"hxQ", "q'", "é ≤ ≥ ≠ ≈ − × · … →"])
    assert all(face.supportsCharacter(ord(c)) for run in lettering.runs(line, NORMAL)[0] for c in run.text)


def test_the_svg_looks_like_the_bitmap_and_holds_the_names_as_text(qapp):
    picture = ModelPicture(vasz.loads(MODEL))
    svg, bitmap = render.svg(picture), render.image(picture)
    drawn = QImage(bitmap.size(), bitmap.format())
    with QPainter(drawn) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        QSvgRenderer(svg).render(painter)
    points = [(x, y) for x in range(0, bitmap.width(), 3) for y in range(0, bitmap.height(), 3)]
    dark = [{p for p in points if image.pixelColor(*p).lightness() < 160} for image in (bitmap, drawn)]
    assert len(dark[0] & dark[1]) > 0.7 * len(dark[0] | dark[1])
    assert {"q0", "q'", "idle"} <= {e.text for e in ElementTree.fromstring(svg).iterfind(".//{*}text")}


def test_monochrome_has_only_greys_in_every_format(qapp):
    picture = ModelPicture(vasz.loads(MODEL))
    for text in (picture.tikz(MONOCHROME), picture.dot(MONOCHROME), render.svg(picture, MONOCHROME).decode()):
        colours = [QColor(f"#{code}") for code in re.findall(r'(?:"#|HTML\}\{)([0-9A-Fa-f]{6})', text)]
        assert colours and all(colour.saturation() == 0 for colour in colours)
    assert render.image(picture, MONOCHROME).allGray()
    assert not render.image(picture).allGray()
