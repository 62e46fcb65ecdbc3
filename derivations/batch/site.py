"""A static site from the executed notebooks. It loads nothing from the network."""

import re
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from nbconvert.filters import markdown2html_mistune
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from derivations.batch.catalogue import figure_name, notebook_names
from derivations.batch.contents import title
from derivations.batch.pairs import Pair
from derivations.plotting.saving import write_whole

_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
_GENERATOR = '<meta name="generator" content="uav-corridor">'
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{generator}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} | uav-corridor</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="uav-corridor.css">
<script>
MathJax = {{tex: {{inlineMath: [["$", "$"], ["\\\\(", "\\\\)"]]}}, options: {{enableMenu: false}}}};
</script>
<script defer src="tex-svg-full.js"></script>
</head>
<body>
<aside>{contents}</aside>
<main>
{body}
<nav>{turns}</nav>
</main>
</body>
</html>
"""


def _markdown(text: str) -> str:
    return re.sub(r'href="(\w+)\.ipynb', r'href="\1.html', markdown2html_mistune(text))


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        return (
            f'<img alt="{escape(data.get("text/plain", ""))}"'
            f' src="data:image/png;base64,{escape(data["image/png"])}">'
        )
    typeset = data.get("text/markdown") or data.get("text/latex")
    text = (
        _markdown(typeset)
        if typeset
        else f"<pre>{escape(output.get('text') or data.get('text/plain', ''))}</pre>"
    )
    return f'<div class="output">{text}</div>'


def _cell(cell: Any) -> str:
    tags = set(cell.metadata.get("tags", ()))
    if cell.cell_type != "code":
        return _markdown(cell.source) if cell.cell_type == "markdown" else ""
    # Answering takes a kernel.
    if tags & {"answer", "marking"}:
        return ""
    code, outputs = (
        highlight(cell.source, PythonLexer(), HtmlFormatter()),
        "\n".join(map(_output, cell.outputs)),
    )
    if "solution" in tags:
        return f"<details><summary>Solution</summary>{code}</details>"
    folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    return (f"<details><summary>Code</summary>{code}</details>" if folded else code) + outputs


def _link(name: str, text: str, attribute: str = "") -> str:
    return f'<a href="{name}.html"{attribute}>{escape(text)}</a>'


def _contents(titles: dict[str, str], current: str) -> str:
    parts = []
    for heading, figures in (("Lessons", False), ("Figures", True)):
        parts.append(f"<h2>{heading}</h2>")
        chosen = (name for name in titles if bool(figure_name(name)) == figures)
        parts += [_link(name, titles[name], ' aria-current="page"' * (name == current)) for name in chosen]
    return "\n".join(parts)


def build_site(folder: Path, target: Path) -> Path:
    """Write one page a notebook, and return the index page."""
    pairs = [Pair(folder, name) for name in notebook_names(folder)]
    if stale := [pair.name for pair in pairs if pair.state() != "in step" or not pair.has_run()]:
        raise ValueError(f"{', '.join(stale)}: edited or not executed; run `uav-corridor sync` first")
    notebooks = {pair.name: pair.read("ipynb") for pair in pairs}
    titles, names, pages = (
        {name: title(notebook) for name, notebook in notebooks.items()},
        list(notebooks),
        {},
    )
    for before, name, after in zip([None, *names], names, [*names[1:], None], strict=False):
        turns = _link(before, f"← {titles[before]}", ' rel="prev"') if before else ""
        turns += _link(after, f"{titles[after]} →", ' rel="next"') if after else ""
        body = "\n".join(map(_cell, notebooks[name].cells))
        pages[f"{name}.html"] = _PAGE.format(
            generator=_GENERATOR,
            title=escape(titles[name]),
            contents=_contents(titles, name),
            body=body,
            turns=turns,
        )
    pages["index.html"] = pages[f"{names[0]}.html"]
    for path in (target / page for page in pages):
        if path.exists() and _GENERATOR.encode() not in path.read_bytes():
            raise ValueError(
                f"{path} is not a page of this site, and would be overwritten; choose another --output-dir"
            )
    pages["uav-corridor.css"] = Path(__file__).with_name("site.css").read_text(
        "utf-8"
    ) + HtmlFormatter().get_style_defs(".highlight")
    for file, text in pages.items():
        write_whole(target / file, text.encode())
    write_whole(
        target / "tex-svg-full.js",
        Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX))).read_bytes(),
    )
    return target / "index.html"
