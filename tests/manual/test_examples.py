"""The examples in the manual and in docstrings, run as a reader would run them.

A page's `console` and `pycon` blocks run in order, in one folder. `...` stands for any output, and
`# exit N` for a status other than 0. A block after `<!-- file: NAME -->` is saved as that file.
"""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("results/*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("gha_cp/**/*.py"))
    if re.search(r"^ *>>> ", path.read_text(), re.MULTILINE)
]


def name_of(page):
    return str(page.relative_to(ROOT))


def run_commands(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, expected in COMMAND.findall(block):
        run = subprocess.run(
            ["bash", "-c", command], env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        status = re.search(r"# exit (\d+)$", command)
        assert run.returncode == (int(status[1]) if status else 0), f"{command}\n{run.stderr}"
        matches = doctest.OutputChecker().check_output(expected, run.stdout, doctest.ELLIPSIS)
        assert matches, f"{command}\n{run.stdout}"


def run_python(block, names):
    examples = doctest.DocTestParser().get_doctest(block, names, "block", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples, clear_globs=False)
    assert result.attempted and not result.failed
    return examples.globs


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(console|pycon)", page.read_text())],
    ids=name_of,
)
def test_examples_on_a_page(page, tmp_path, monkeypatch):
    for folder in ("models", "results"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns(".lake"))
    monkeypatch.chdir(tmp_path)
    names = {}
    for file, language, block in BLOCK.findall(page.read_text()):
        if file:
            Path(file).write_text(block)
        elif language == "console":
            run_commands(block)
        elif language == "pycon":
            names = run_python(block, names)


def test_links_lead_to_files_and_headings():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
                assert anchor in anchors, f"{page.name}: {file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [
        page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in readme
    ] == []


@pytest.mark.parametrize("module", MODULES)
def test_examples_in_docstrings(module, tmp_path, monkeypatch):
    """Each docstring's example starts in an empty folder."""
    if module == "gha_cp.groups.gap" and not shutil.which("gap"):
        pytest.skip("GAP is not installed")
    results = []
    for example in doctest.DocTestFinder().find(importlib.import_module(module)):
        (folder := tmp_path / example.name).mkdir()
        monkeypatch.chdir(folder)
        results.append(doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example))
    assert any(attempted for _, attempted in results) and not any(failed for failed, _ in results)
