"""The whole course as one PDF. Pandoc turns the notebooks' Markdown into Typst, so no TeX is needed."""

import base64
import io
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

from derivations.batch.catalogue import figure_name
from derivations.batch.contents import core_path
from derivations.course.reading import is_folded, published
from derivations.plotting.saving import write_whole

_MARKDOWN = (
    "commonmark_x-raw_attribute-attributes-subscript-superscript-emoji-fancy_lists-smart-yaml_metadata_block"
)
#: In the PDF's metadata, it marks a file that a later build may replace.
_MARK = b"made by uav-corridor book"


def _fenced(text: str, language: str = "") -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{language}\n{text}\n{fence}"


def _picture(encoded: str, folder: Path) -> str:
    name = f"picture{len(list(folder.glob('picture*')))}.png"
    # At one density for all, their lettering has one size.
    Image.open(io.BytesIO(base64.b64decode(encoded))).save(folder / name, dpi=(120, 120))
    return name


def _prose(text: str) -> str:
    """Unfold what is folded, and keep the text of links to other notebooks."""
    text = re.sub(r"<details><summary>(.*?)</summary>\s*", r"**\1.** ", text).replace("</details>", "")
    text = re.sub(r"(?s)\$\$.*?\$\$", lambda block: " ".join(block[0].split()), text)
    text = text.replace(r"\!", "")  # Pandoc makes this thin space a whole em
    return re.sub(r"\[([^\]]*)\]\(\w+\.ipynb[^)]*\)", r"\1", text)


def _blocks(name: str, notebook: Any, folder: Path) -> Iterator[str]:
    """Pandoc's own reader of notebooks drops Markdown outputs, which hold the derived formulas."""
    for index, cell in enumerate(notebook.cells):
        # Of a figure's notebook, the book takes the introduction and the outputs.
        kind = "" if figure_name(name) and index else cell.cell_type
        if kind == "markdown":
            text = _prose(cell.source)
            for file, kinds in cell.get("attachments", {}).items():
                if "image/png" in kinds:
                    text = text.replace(f"attachment:{file}", _picture(kinds["image/png"], folder))
            yield text
        elif kind == "code" and cell.source and not is_folded(cell):
            yield _fenced(cell.source, "python")
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            if "image/png" in data:
                yield f"![]({_picture(data['image/png'], folder)})"
            elif typeset := data.get("text/markdown") or data.get("text/latex"):
                yield _prose(typeset)
            elif text := output.get("text") or data.get("text/plain"):
                yield _fenced(text)


def build_book(folder: Path, target: Path) -> Path:
    try:
        import pypandoc
        import typst
    except ImportError as error:
        raise ValueError(f"the book needs {error.name}; install the package with its extra [book]") from None
    if target.exists() and _MARK not in target.read_bytes():
        raise ValueError(
            f"{target} is not a book of this course, and would be overwritten; choose another --output"
        )
    notebooks = published(folder)
    first, *others = notebooks
    order = dict.fromkeys([first, *core_path(others), *others])
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        text = "\n\n".join(block for key in order for block in _blocks(key, notebooks[key], scratch))
        try:
            body = pypandoc.convert_text(text, "typst", _MARKDOWN, extra_args=["--wrap=none"])
            source = scratch / "book.typ"
            source.write_text(Path(__file__).with_name("book.typ").read_text("utf-8") + body, "utf-8")
            pdf = typst.compile(str(source), ignore_system_fonts=True)
        except RuntimeError as error:
            raise ValueError(f"the book could not be typeset: {error}") from None
    write_whole(target, pdf)
    return target
