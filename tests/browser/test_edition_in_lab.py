"""The reader's edition in a real JupyterLab, on a server of the test's own."""

import re
from pathlib import Path

import nbformat
import pytest
from lab_server import PATIENCE, jupyterlab
from playwright.sync_api import expect

from lsip_teach.cli.edition import notebooks
from lsip_teach.cli.main import main

ROOT = Path(__file__).parents[2]
RAW_MARKUP = r"\$|\\[a-z]{2}|\{[\w:]+\}|```|\*\*|\]\(|</?[a-z]+>"
MATH = r"\$\$.+?\$\$|\$.+?\$"
TEXT_OUTSIDE_CODE = """cells => Promise.all(cells.map(async source => {
    const { rendermime } = jupyterapp.shell.currentWidget.content;
    const renderer = rendermime.createRenderer("text/markdown");
    await renderer.renderModel(rendermime.createModel({ data: { "text/markdown": source } }));
    renderer.node.querySelectorAll("code").forEach(code => code.remove());
    return renderer.node.textContent;
}))"""


def test_a_reader_goes_through_the_book_with_no_extension(browser, tmp_path):
    main(["init", str(tmp_path)])
    with jupyterlab(browser, tmp_path, "lsip_teach.cli lab") as visit:
        page = visit()
        notebook = page.locator(".jp-NotebookPanel:visible .jp-RenderedMarkdown")

        def follow(link, target):
            notebook.locator(f'a[href*="{link}"]').first.click()
            expect(notebook.get_by_text(target).first).to_be_in_viewport(timeout=PATIENCE)

        follow("/02-duality.ipynb", "In the last chapter")
        notebook.get_by_text("Previous:").wait_for(state="attached")
        assert not page.locator(".myst").count()
        expect(notebook.get_by_text("jupyterlab-myst").first).to_be_hidden()
        expect(notebook.filter(has_text="$")).to_have_count(0, timeout=PATIENCE)  # MathJax has finished
        assert notebook.locator("mjx-labels").count() > 5 and not notebook.locator("mjx-merror").count()

        follow("=ex-conflict", "(What conflicts?")
        solution = notebook.locator("details", has_text="not_too_low")
        expect(solution.locator("pre")).to_be_hidden()
        solution.locator("summary").click()
        expect(solution.locator("pre")).to_be_visible()
        follow("=cite-remez1934", "Sur le calcul effectif")
        follow("=fact-interpolation", "(The error of interpolation)")  # in an appendix that is not yet open
        every_page_renders_without_raw_markup(page)


def every_page_renders_without_raw_markup(page):
    """Opening them all would take minutes, so give their cells to JupyterLab's renderer."""
    for name, content in notebooks(ROOT).items():
        cells = [
            cell.source for cell in nbformat.reads(content.decode(), 4).cells if cell.cell_type == "markdown"
        ]
        for source, shown in zip(cells, page.evaluate(TEXT_OUTSIDE_CODE, cells), strict=True):
            assert not re.findall(RAW_MARKUP, re.sub(MATH, "", shown)), (name, shown)
            written = re.sub(r"(`+).+?\1", "", source, flags=re.S)
            assert re.findall(MATH, shown) == re.findall(MATH, written), name


def test_with_jupyterlab_myst_it_is_readable_and_says_what_to_do(browser, tmp_path):
    pytest.importorskip("jupyterlab_myst")
    chapter = nbformat.reads(notebooks(ROOT)["01-constraints.ipynb"].decode(), 4)
    wanted = "# 1. |Definition 1.1|Solution to Exercise 1.2"  # the extension takes long over a whole chapter
    chapter.cells = [cell for cell in chapter.cells if re.search(wanted, cell.source)]
    nbformat.write(chapter, tmp_path / "short.ipynb")
    with jupyterlab(browser, tmp_path) as visit:
        page = visit("lab/tree/short.ipynb")
        prose = page.locator(".myst")
        expect(prose.get_by_text("disable jupyterlab-myst").first).to_be_visible(timeout=PATIENCE)
        page.locator("blockquote", has_text="Definition 1.1").locator(".katex").first.wait_for()
        prose.get_by_text("By symmetry a corner lies").wait_for(state="attached")
        expect(prose.get_by_text("By symmetry a corner lies")).to_be_hidden()
