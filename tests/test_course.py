"""What a lecturer hands out: a student's copy, assignments, slides, the site and the book."""

import ast
import csv
import os
import re
import shutil
import sys
from pathlib import Path

import nbformat
import pytest

from derivations.batch.catalogue import notebook_names, shipped_notebooks
from derivations.batch.contents import core_path
from derivations.batch.pairs import Pair
from derivations.course.reading import published, tags

FOLDER = shipped_notebooks()
NAMES = notebook_names(FOLDER)
LESSONS = [name for name in NAMES if 0 < int(name[:2]) < 50]


def few(tmp_path, *prefixes):
    (tmp_path / "few").mkdir()
    for path in (path for prefix in prefixes for path in FOLDER.glob(f"{prefix}_*")):
        shutil.copy(path, tmp_path / "few")
    return tmp_path / "few"


def names_in(cells, context):
    nodes = (node for cell in cells if cell.cell_type == "code" for node in ast.walk(ast.parse(cell.source)))
    found = set()
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, context):
            found.add(node.id)
        elif context is ast.Store and isinstance(node, ast.FunctionDef | ast.alias | ast.arg):
            found.add(getattr(node, "asname", None) or getattr(node, "name", None) or node.arg)
    return found


def test_a_students_copy_has_no_solution_in_either_half(cli, tmp_path):
    assert cli("init", tmp_path, "--student")[0] == 0
    for name in NAMES:
        pair, cells = Pair(tmp_path, name), Pair(FOLDER, name).read("py").cells
        assert pair.state() == "in step" and pair.has_run()
        assert [c.source for c in pair.read("py").cells] == [
            c.source for c in cells if "solution" not in tags(c)
        ]
        for half in ("py", "ipynb"):
            assert not re.search(r"\.verify\(|Worked solution", pair.path(half).read_text(encoding="utf-8"))
        own = names_in([c for c in cells if "solution" in tags(c)], ast.Store)
        own -= names_in(pair.read("py").cells, ast.Store)
        assert not own & names_in(pair.read("py").cells, ast.Load), name


@pytest.mark.parametrize("name", LESSONS)
def test_each_solution_is_worked_in_words_and_folded(name):
    for cell in Pair(FOLDER, name).read("ipynb").cells:
        if "solution" in tags(cell):
            (text,) = (output.data["text/markdown"] for output in cell.outputs)
            assert text.startswith("<details>") and "$$" in text
            assert len(re.sub(r"(?s)\$+.*?\$+", "", text).split()) > 30


@pytest.mark.parametrize("name", core_path(NAMES)[1:])
def test_a_core_lesson_has_slides_without_its_solutions(name):
    for half in ("py", "ipynb"):
        cells = Pair(FOLDER, name).read(half).cells
        kinds = [cell.metadata.get("slideshow", {}).get("slide_type") for cell in cells]
        assert kinds[0] == "slide" and kinds.count("slide") > 4
        assert {kind for kind, c in zip(kinds, cells, strict=True) if tags(c) & {"answer", "solution"}} == {
            "skip"
        }


def test_a_slide_type_that_is_changed_in_the_script_reaches_the_notebook(tmp_path):
    pair = Pair(few(tmp_path, "01"), "01_channel")
    pair.path("py").write_text(pair.path("py").read_text("utf-8").replace('"slide"}', '"notes"}', 1), "utf-8")
    pair.reconcile()
    assert pair.read("ipynb").cells[0].metadata.slideshow.slide_type == "notes" and pair.has_run()


@pytest.mark.slow
def test_nbgrader_grades_a_right_a_wrong_and_an_empty_submission(cli, tool, tmp_path, monkeypatch):
    # nbgrader calls its own tools by name, as in an activated environment.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    name = "02_distance_and_path_gain"
    assert cli("assign", 2, "--output-dir", tmp_path)[0] == 0
    assert tool("nbgrader", "generate_assignment", name).returncode == 0
    released = (tmp_path / "release" / name / f"{name}.ipynb").read_text("utf-8")
    assert "Exercise(" not in released and "Worked solution" not in released
    right = ["sp.sqrt(h**2 + R**2 / 4)", "sp.atan(R / h) / (R * h)", "2 * d / R**2"]
    for student, answers in {
        "right": right,
        "wrong": [right[0], "1 / h**2", "d / R**2"],
        "empty": [],
    }.items():
        notebook = nbformat.reads(released, 4)
        cells = [cell for cell in notebook.cells if cell.metadata.get("nbgrader", {}).get("solution")]
        for cell, answer in zip(cells, answers, strict=False):
            cell.source = f"{cell.metadata.nbgrader.grade_id} = {answer}"
        (folder := tmp_path / "submitted" / student / name).mkdir(parents=True)
        nbformat.write(notebook, folder / f"{name}.ipynb")
    for step in (["autograde", name], ["export"]):
        done = tool("nbgrader", *step)
        assert done.returncode == 0, done.stderr
    rows = csv.DictReader((tmp_path / "grades.csv").read_text("utf-8").splitlines())
    assert {row["student_id"]: float(row["score"]) for row in rows} == {"right": 3, "wrong": 1, "empty": 0}


def test_every_lesson_becomes_an_assignment_and_none_is_overwritten(cli, tmp_path):
    assert cli("assign", *LESSONS, "--output-dir", tmp_path)[0] == 0
    for name in LESSONS:
        cells = nbformat.read(tmp_path / "source" / name / f"{name}.ipynb", 4).cells
        answers = [cell for cell in Pair(FOLDER, name).read("py").cells if "answer" in tags(cell)]
        assert sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells) == len(answers)
    (mine := tmp_path / "source" / LESSONS[0] / f"{LESSONS[0]}.ipynb").write_text("mine")
    assert "Left as they were" in cli("assign", 1, "--output-dir", tmp_path)[1] and mine.read_text() == "mine"
    status, _, error = cli("assign", 53, "--output-dir", tmp_path)
    assert status == 2 and "needs exercises" in error


def test_nothing_published_asks_for_a_cell_that_is_not_there():
    for name, notebook in published(FOLDER).items():
        text = " ".join(
            " ".join(cell.source.split()) for cell in notebook.cells if cell.cell_type == "markdown"
        )
        assert not re.search(r"run the cell|in place of `None`|marking is folded", text), name


def test_the_book_holds_the_contents_the_formulas_and_the_figures(cli, tmp_path):
    from pypdf import PdfReader

    book = tmp_path / "book.pdf"
    assert cli("book", "--output", book) == (0, f"Open {book}\n", "")
    pdf = PdfReader(book)
    starts = [pdf.get_destination_page_number(entry) for entry in pdf.outline if not isinstance(entry, list)]
    assert len(starts) == len(NAMES) and "Coverage with a Poisson number" in pdf.pages[1].extract_text()
    lesson_4 = " ".join(page.extract_text() for page in pdf.pages[starts[5] : starts[6]])
    assert "paper.THEOREM_1" in lesson_4 and "∫" in lesson_4 and "Worked solution" in lesson_4
    assert all(len(pdf.pages[start].images) for start in starts[-12:])


def test_the_site_and_the_book_overwrite_nothing_of_a_readers(cli, tmp_path):
    folder, mine = few(tmp_path, "02"), tmp_path / "out" / "index.html"
    mine.parent.mkdir()
    mine.write_text("mine")
    for command in (["site", "--output-dir", mine.parent], ["book", "--output", mine]):
        status, _, error = cli(*command, "--notebooks", folder)
        assert status == 2 and "would be overwritten" in error
    assert list(mine.parent.iterdir()) == [mine] and mine.read_text() == "mine"
    assert [cli("book", "--notebooks", folder, "--output", tmp_path / "b.pdf")[0] for _ in range(2)] == [0, 0]
