"""Where the notebooks are, and which of them draw figures."""

import re
from collections.abc import Iterable
from pathlib import Path

from derivations.model.values import suggestion

#: This notebook tabulates the outputs of the others, so it runs after them.
MAP = "00_map"
_PACKAGE = Path(__file__).resolve().parent.parent
_NOTEBOOK = re.compile(r"\d\d_\w+")
_FIGURE = re.compile(r"\d\d_(fig(\d\d)_\w+)")


def shipped_notebooks() -> Path:
    """The project's own notebooks: inside the package once installed, beside it in a checkout."""
    return _shipped("notebooks")


def shipped_manual() -> Path:
    return _shipped("docs")


def _shipped(name: str) -> Path:
    return packaged if (packaged := _PACKAGE / f"_{name}").is_dir() else _PACKAGE.parent / name


def nearby_notebooks() -> Path | None:
    """A copy of the notebooks that is, or is in, the working directory."""
    return next((folder for folder in (Path(), Path("notebooks")) if any(folder.glob(f"{MAP}.*"))), None)


def notebook_names(folder: Path) -> list[str]:
    """The notebooks in reading order, whichever half of each is present."""
    stems = {path.stem for path in folder.glob("*") if path.suffix in (".py", ".ipynb")}
    names = sorted(filter(_NOTEBOOK.fullmatch, stems))
    if not names:
        raise ValueError(f"there are no notebooks in {str(folder)!r}")
    return names


def figure_name(notebook: str) -> str | None:
    """What a notebook's figure is saved as, or None for a lesson."""
    match = _FIGURE.fullmatch(notebook)
    return match[1] if match else None


def choose_figures(folder: Path, choices: Iterable[str]) -> list[str]:
    """The notebooks for figures given by number or by name; all of them if none is given."""
    aliases: dict[str, list[str]] = {}
    for name in notebook_names(folder):
        if match := _FIGURE.fullmatch(name):
            if match[1].lower() in aliases:
                raise ValueError(f"two notebooks would both save {match[1]}; rename {name}")
            number = int(match[2])
            for alias in {str(number), match[2], f"fig{number}", f"fig{match[2]}", match[1], name}:
                aliases.setdefault(alias.lower(), []).append(name)
    words = [Path(word).stem.lower() for choice in choices for word in choice.split(",") if word]
    for word in words:
        if word not in aliases:
            last = max((int(alias) for alias in aliases if alias.isdigit()), default=0)
            raise ValueError(
                f"there is no figure {word!r}; give a number from 1 to {last}, or the name of a notebook"
                f" like 63_fig13_mine.{suggestion(word, aliases)}"
            )
    return sorted({name for word in words or aliases for name in aliases[word]})
