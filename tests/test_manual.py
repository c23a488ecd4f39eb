"""The README's example runs as shown, and the manual points only at things that exist."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def test_the_readme_example():
    command, shown = re.search(r"^\$ \./run (.*?)\n(.*?)^```", text(PAGES[0]), re.M | re.S).groups()
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", "vasz", *command.split()],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
    )
    assert re.sub("method: .*", "", done.stdout) == re.sub("method: .*", "", shown)


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in text(PAGES[0]) for page in PAGES[1:])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.M)
            assert anchor in [re.sub(r"[^\w\- ]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", ["algorithms.md", "architecture.md"])
def test_the_code_that_a_page_names_exists(name):
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", text(ROOT / "docs" / name))
    homes = [ROOT / home for home in ("", "engine", "engine/vasz", "engine/vasz/coverability", "vaszgui")]
    assert paths
    assert [path for path in paths if not any((home / path).exists() for home in homes)] == []
