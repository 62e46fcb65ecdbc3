"""What a notebook calls first: it refuses a stale half and a misspelled parameter, and reads the rest."""

import ast
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from derivations.batch.catalogue import figure_name, shipped_notebooks
from derivations.batch.pairs import Pair
from derivations.batch.replay_command import file_prefix, trace_options
from derivations.batch.values import READERS, read_value
from derivations.model.flat import MEANINGS, make_scenario
from derivations.model.scenario import Scenario
from derivations.model.values import suggestion
from derivations.plotting.saving import DEFAULT_OUTPUT, refuse_committed, save_chart
from derivations.symbolic.typeset import emit, plain

if TYPE_CHECKING:
    from derivations.measurement.experiment import Survey
    from derivations.plotting.chart import Chart

#: The runner sets these: the folder whose pair it has checked, and where figures wait until the run has
#: passed.
FOLDER_VARIABLE, STAGE_VARIABLE = "UAV_CORRIDOR_NOTEBOOKS", "UAV_CORRIDOR_STAGE"
# Parameters for which None has a meaning. In the rest it is a mistake.
_OPTIONAL = {"output_dir", "trace", "trace_options", "gamma"}
_FROM_TRACE = {"window", "height", "half_length", "spread"}


def assigned_names(source: str) -> list[str]:
    """The names that a cell assigns at its top level."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return []
    targets = [t for node in statements for t in getattr(node, "targets", [getattr(node, "target", None)])]
    return [target.id for target in targets if isinstance(target, ast.Name)]


def unknown_parameter(name: str, known: Collection[str], owner: str) -> ValueError:
    listing = f"Its parameters are {', '.join(known)}." if known else "It takes no parameters."
    return ValueError(f"{owner} has no parameter {name!r}.{suggestion(name, known)} {listing}")


def _refuse_misspellings(name: str, history: list[str]) -> None:
    """Papermill only warns of an unknown parameter. Its injected cell is in the kernel's history."""
    for index, source in enumerate(history):
        if source.startswith("# Parameters\n"):
            declared = [name for earlier in history[:index] for name in assigned_names(earlier)]
            if figure_name(name) and not declared:
                continue  # the notebook's own cell, under the same heading
            for given in assigned_names(source):
                if given not in declared:
                    raise unknown_parameter(given, declared, name)


def _running_file(name: str) -> Path | None:
    """The .ipynb that a headless run was started on.

    Papermill does not tell the kernel, but its command line does.
    """
    import psutil

    for process in psutil.Process().parents()[:2]:
        try:
            paths = [Path(process.cwd(), word) for word in process.cmdline() if word.endswith(".ipynb")]
        except psutil.Error:
            continue
        if paths:
            return next((path for path in paths if path.stem == name and path.is_file()), None)
    folders = Path(), Path("notebooks"), shipped_notebooks()
    return next((path for folder in folders if (path := folder / f"{name}.ipynb").is_file()), None)


def _notebook_folder(name: str, in_kernel: bool) -> Path:
    if FOLDER_VARIABLE in os.environ:
        return Path(os.environ[FOLDER_VARIABLE])
    running = _running_file(name)
    # JupyterLab takes the cells from the .py, so nothing stale runs there.
    if running and in_kernel and name not in os.environ.get("JPY_SESSION_NAME", ""):
        state = Pair(running.parent, name).state()
        if state in ("py", "conflict"):
            raise ValueError(
                f"{running.name} is stale: {name}.py has edits that it lacks. Run `uav-corridor sync` first."
            )
    return running.parent if running else shipped_notebooks()


class Run:
    """A notebook's parameters as attributes, and where its figure goes."""

    def __init__(self, name: str, folder: Path, values: dict[str, Any]) -> None:
        self.name, self.folder, self.values = name, folder, values
        self._output = Path(
            os.environ.get(STAGE_VARIABLE) or values.get("output_dir") or DEFAULT_OUTPUT
        ).expanduser()
        self._remarks = ""
        if figure_name(name):
            refuse_committed(self._output)

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("values", ()):
            raise AttributeError(name)
        return self.values[name]

    def _ipython_display_(self) -> None:
        """A cell that ends on `begin(...)` shows nothing."""

    def scenario(self, **changes: Any) -> Scenario:
        """The scenario of the parameters that have one value, with these changes."""
        single = {
            name: value
            for name, value in self.values.items()
            if name in MEANINGS and not isinstance(value, list)
        }
        return make_scenario(**single | changes)

    def survey(self) -> "Survey":
        """The fitted leg of the `trace`, or of a synthetic flight drawn with the notebook's parameters."""
        from derivations.measurement.experiment import survey_flight
        from derivations.measurement.synthetic import synthetic_flight

        def given(*names: str) -> dict[str, Any]:
            return {name: self.values[name] for name in names if self.values.get(name) is not None}

        if self.trace:
            options = given("height", "half_length", "window") | trace_options(self.trace_options)
            survey = survey_flight(Path(self.trace).expanduser(), seed=self.seed, **options)
            dropped = [
                f"{count:,} row(s) dropped: {reason}" for reason, count in survey.flight.dropped.items()
            ]
            self._remarks = "".join(f" Note: {remark}." for remark in dropped + survey.warnings)
            return survey
        if self.trace_options:
            raise ValueError("trace_options has no effect without a trace")
        drawn = {"height": 200, "half_length": 200, "spread": 5} | given(
            "height", "half_length", "spread", "alpha", "q", "m"
        )
        make_scenario(**drawn, height_law="normal")  # refuses a bad value by name
        flight, window = synthetic_flight(**drawn, seed=self.seed), self.values.get("window") or 3
        return survey_flight(flight, rows=(0, len(flight)), seed=self.seed, window=window)

    def save(self, chart: "Chart", caption: str) -> None:
        """Write the figure's three files, and show it with its caption."""
        prefix = file_prefix(Path(self.trace).stem) if self.values.get("trace") else ""
        name = prefix + (figure_name(self.name) or self.name)
        caption += self._remarks
        chart.show(save_chart(chart, self._output, name))
        parameters = {key: value for key, value in self.values.items() if key != "output_dir"}
        emit(
            plain(caption),
            figure={"name": name, "caption": caption, "parameters": _without_infinities(parameters)},
        )
        if STAGE_VARIABLE not in os.environ:
            emit(f"Saved as {plain(self._output / name)}.png, .pdf and .csv.")


def _without_infinities(value: Any) -> Any:
    """JSON has no inf."""
    if isinstance(value, dict):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_infinities(item) for item in value]
    return "inf" if value == float("inf") else value


def begin(name: str, namespace: Mapping[str, Any], lists: Collection[str] = ()) -> Run:
    """Start the notebook of this name.

    `namespace` is its globals(); `lists` names the parameters that take several values.
    """
    history = list(namespace.get("In", ()))
    _refuse_misspellings(name, history)
    folder = _notebook_folder(name, in_kernel=bool(history))
    given = {key: namespace[key] for key in READERS if key in namespace} if figure_name(name) else {}
    values = {key: read_value(key, value, key in lists) for key, value in given.items()}
    for key, value in values.items():
        if value is None and key not in _OPTIONAL | (_FROM_TRACE if "trace" in values else set()):
            raise ValueError(f"{key} needs a value; got {given[key]!r}")
    return Run(name, folder, values)
