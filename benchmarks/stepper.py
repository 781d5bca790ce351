"""The wait after a parameter of a stepper is changed in JupyterLab, in the release and now.

Every stepper of the released book that has parameters is timed in three ways, in one JupyterLab: as released,
as today's book has it, and with its released cell on today's package. It needs git and Chromium.
Give chapters, such as 04 07, to time only those.
"""

import ast
import shutil
import subprocess
import sys
from math import isnan
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nbformat
import psutil
from playwright.sync_api import Page, sync_playwright

ROOT, RELEASE = Path(__file__).resolve().parents[1], "b9b332f"
sys.path.append(str(ROOT / "tests"))
from lab_server import jupyterlab, run_first_cell, write_notebook  # noqa: E402

CHANGES = 3
# Take the first parameter to its next value, or from its last to its first, and return the seconds until
# the new picture is painted, undimmed; or NaN, if the stepper reports an error.
CHANGE = """async root => {
    const old = root.querySelector('.lsip-run'), control = root.querySelector('.noUi-handle, select');
    const alert = () => root.querySelector('[role=alert]'), earlier = alert(), began = performance.now();
    if (control.matches('select')) {
        control.selectedIndex = (control.selectedIndex + 1) % control.length;
        control.dispatchEvent(new Event('change', {bubbles: true}));
    } else {
        const key = control.ariaValueNow === control.ariaValueMax ? 'Home' : 'ArrowRight';
        control.dispatchEvent(new KeyboardEvent('keydown', {key}));
    }
    while (old.isConnected || root.querySelector('.lsip-working')) {
        if (alert() && alert() !== earlier) return NaN;
        if (performance.now() - began > 60000) throw Error('The picture did not change.');
        await new Promise(done => setTimeout(done, 5));
    }
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    return (performance.now() - began) / 1000;
}"""


def steppers(book: Path, chapter: str) -> list[tuple[str, str]]:
    """Return the name and the code of each stepper with parameters, with what it needs from earlier cells."""
    found, statements = [], []
    for cell in nbformat.read(next(book.glob(f"{chapter}-*.ipynb")), 4).cells:
        statements += ast.parse(cell.source).body if cell.cell_type == "code" else []
        if cell.cell_type == "code" and "parameters=" in cell.source:
            *earlier, call = statements
            code, wanted = [f"display({ast.unparse(call)})"], used(call)
            for each in reversed(earlier):
                if isinstance(each, ast.Import | ast.ImportFrom) or made(each) & wanted:
                    code.insert(0, ast.unparse(each))
                    wanted = wanted - made(each) | used(each)
            found.append((call.value.args[0].id, "\n".join(code)))
    return found


def made(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.Assign):
        return {name.id for name in ast.walk(statement.targets[0]) if isinstance(name, ast.Name)}
    return {statement.name} if isinstance(statement, ast.FunctionDef) else set()


def used(statement: ast.stmt) -> set[str]:
    """Return the names that a statement reads and does not bind itself."""
    names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
    bound = {node.arg for node in ast.walk(statement) if isinstance(node, ast.arg)}
    bound |= {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return {name.id for name in names} - bound


def cpu_seconds() -> list[float]:
    """Return the CPU time so far of the kernels, and of the browser."""
    children = [(" ".join(each.cmdline()), each.cpu_times()) for each in psutil.Process().children(True)]
    return [sum(t.user + t.system for line, t in children if word in line) for word in ("ipykernel", "chrom")]


def change(page: Page, k: int) -> list[float]:
    stepper = page.locator(".jupyter-widgets.lsip-stepper").nth(k)
    stepper.locator(".lsip-grid").scroll_into_view_if_needed()
    page.wait_for_timeout(500)
    before, wait, after = cpu_seconds(), stepper.evaluate(CHANGE), cpu_seconds()
    return [wait, after[0] - before[0], after[1] - before[1]]


def main(folder: Path, chapters: list[str]) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    (old := folder / "old").mkdir()
    subprocess.run(["tar", "x"], cwd=old, input=archive, check=True)
    names = [(chapter, name) for chapter in chapters for name, _ in steppers(old / "book", chapter)]
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])))
    with (
        sync_playwright() as playwright,
        jupyterlab(playwright.chromium.launch(executable_path=chromium), folder) as visit,
    ):
        pages = []
        for k, (package, book) in enumerate([(old, old), (ROOT, ROOT), (ROOT, old)]):
            cells = [code for chapter in chapters for _, code in steppers(book / "book", chapter)]
            # Each stepper has its own namespace, as chapters use the same names for different things.
            lines = [f"exec({code!r}, {{}})" for code in cells]
            lines.insert(0, f"import sys; sys.path.insert(0, {str(package)!r})")
            write_notebook(folder / f"{k}.ipynb", ["\n".join(lines)])
            pages.append(page := visit(f"lab/workspaces/{k}/tree/{k}.ipynb"))
            run_first_cell(page)
            page.locator(".jupyter-widgets .lsip-run").nth(len(names) - 1).wait_for()
        report(pages, names)


def report(pages: list[Page], names: list[tuple[str, str]]) -> None:
    print(f"Medians of {CHANGES} changes: seconds of waiting (of the kernel's CPU, of the browser's)")
    print(f"{'':17}{'release':20}{'today':20}{'ratio':8}{'released cell':20}ratio")
    for k, (chapter, name) in enumerate(names):
        rounds = []
        while len(rounds) < CHANGES:
            released, *others = each = [change(page, k) for page in pages]
            assert not any(isnan(wait) for wait, *_ in others), f"{name} failed"
            rounds += [] if isnan(released[0]) else [each]  # the release fails at some values
        times = [[median(each[side][j] for each in rounds) for j in range(3)] for side in range(3)]
        release, today, cell = ("{:.2f} ({:.2f}, {:.2f})   ".format(*each) for each in times)
        ratios = [times[0][0] / each[0] for each in times]
        print(f"{chapter} {name:14}{release}{today}{ratios[1]:<8.1f}{cell}{ratios[2]:.1f}", flush=True)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary), sys.argv[1:] or [f"{number:02}" for number in range(1, 11)])
