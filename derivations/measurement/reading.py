"""Read a flight log: open it, and choose its columns."""

from collections.abc import Sequence
from contextlib import ExitStack
from os import PathLike
from pathlib import Path

import numpy as np

from derivations.measurement.filters import Condition
from derivations.measurement.flight import Flight
from derivations.measurement.names import (
    POWER_UNITS,
    USUAL_NAMES,
    find_column,
    likely_columns,
    listing,
    role_of,
    words,
)
from derivations.measurement.rows import Rows
from derivations.measurement.tables import open_table
from derivations.model import limits
from derivations.model.lists import split_list
from derivations.model.values import Number, read_choice

Column = str | int | None


def read_flight(
    path: str | PathLike[str],
    *,
    height: Number | None = None,
    receiver: Sequence[Number] | str | None = None,
    position: Column = None,
    x: Column = None,
    y: Column = None,
    z: Column = None,
    lat: Column = None,
    lon: Column = None,
    alt: Column = None,
    power: Column = None,
    power_unit: str | None = None,
    power_offset: Number = 0,
    where: str | Sequence[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Flight:
    """Read a CSV, TSV, xlsx or MAT log of a flight. The manual's page on flight data has the details.

    Parameters
    ----------
    path
        The file.
    height
        The height above the receiver in metres, if the file has none.
    receiver
        (latitude, longitude, altitude) in degrees and metres, or (x, y, z) in metres.
    position, x, y, z, lat, lon, alt, power
        A column, by name or by number from 1. Those with usual names are found.
    power_unit
        "dbm", "db", "dbw", "mw", "w", "linear" or "minus-dbm".
    power_offset
        dB to add to the power.
    where
        Conditions on the rows to keep, such as "valid=1".
    decimal, encoding, sheet
        The decimal mark, the text's encoding and a workbook's sheet, where they cannot be told.

    Returns
    -------
    Flight
        `x`, `y` and `z` in metres from the receiver, `power_db`, and the rows `dropped`, by reason.

    Raises
    ------
    ValueError
        If the log is ambiguous or makes no sense. The message names the option that settles it.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import tempfile
    >>> rows = ["position_m,power_dbm", *(f"{x},{-60 - x / 9}" for x in range(99))]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (log := Path(folder, "log.csv")).write_text("\\n".join(rows))
    ...     len(read_flight(log, height=50))
    99
    """
    path = Path(path)
    if z is not None and alt is not None:
        raise ValueError("z and alt are the same column; give one of them")
    named = {
        "position": position,
        "x": x,
        "y": y,
        "z": alt if z is None else z,
        "lat": lat,
        "lon": lon,
        "power": power,
    }
    given = {role: str(name) for role, name in named.items() if name is not None}
    conditions = [Condition.parse(text) for text in ([where] if isinstance(where, str) else where)]
    fixed_height = None if height is None else float(limits.LENGTH.read("height", height))
    offset = float(limits.FINITE.read("power_offset", power_offset))
    try:
        with ExitStack() as files:
            table = open_table(
                path, files, [*given.values(), *(c.column for c in conditions)], encoding, sheet
            )
            roles = _choose_columns(
                table.columns, given, geodetic=receiver is not None, fixed_height=height is not None
            )
            rows = Rows(table, roles, conditions, decimal and read_choice("decimal", decimal, (".", ",")))
        unit = rows.levels(power_unit and read_choice("power_unit", power_unit, tuple(POWER_UNITS)))
        rows.require_enough()
        east, north, up = rows.track(
            None if receiver is None else split_list("receiver", receiver), fixed_height
        )
        rows.require_enough()
        _refuse_other_meanings(
            rows, np.hypot(np.hypot(east, north), up), "z" in given, power_unit is not None
        )
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    used = ", ".join(f"{role} from {table.columns[index]!r}" for role, index in roles.items())
    notes = (used, *table.notes, *rows.notes)
    return Flight(
        path.stem,
        "measured",
        east,
        north,
        up,
        rows.values["power"] + offset,
        rows.values["row"],
        unit,
        dict(+rows.dropped),
        notes,
    )


def _refuse_other_meanings(rows: Rows, distance: np.ndarray, height_named: bool, unit_named: bool) -> None:
    """A usual name with no unit may mean something else, which shows in how it moves with the distance."""

    def trend(role: str) -> float:
        moves = np.ptp(rows.values[role]) and np.ptp(distance)
        return float(np.corrcoef(rows.values[role], distance)[0, 1]) if moves else 0.0

    if not height_named and words(rows.names.get("z", "")) == ["elevation"]:
        values = rows.values["z"]
        if np.abs(values).max() <= 90 and np.ptp(values) > 10 and trend("z") < -0.3:
            raise ValueError(
                f"{rows.names['z']!r} stays within 90 and falls with the distance, like an angle; name the"
                " height with --alt, or give --height"
            )
    if (
        not (unit_named or rows.units["power"])
        and np.median(rows.values["power"]) > 0
        and trend("power") > 0.3
    ):
        raise ValueError(
            f"{rows.names['power']!r} is positive and rises with distance. If its minus sign is left off,"
            " give --power-unit minus-dbm; to take it as it is, --power-unit db"
        )


def _choose_columns(
    columns: list[str], given: dict[str, str], geodetic: bool, fixed_height: bool
) -> dict[str, int]:
    chosen = {role: find_column(role, name, columns) for role, name in given.items()}
    found = {
        role: [i for i, name in enumerate(columns) if role_of(name) == role and i not in chosen.values()]
        for role in USUAL_NAMES
    }
    frames = [("position",), ("x", "y"), ("lat", "lon"), ("x",)]
    asked = [frame for frame in frames[:3] if set(frame) & set(chosen)]
    if len(asked) > 1:
        raise ValueError("give one kind of position: --position, or --x and --y, or --lat and --lon")
    present = [frame for frame in frames if all(role in chosen or found[role] for role in frame)]
    if asked:
        present = [
            frame
            for frame in present
            if frame[0] == asked[0][0] and set(asked[0]) & set(chosen) <= set(frame)
        ] or asked
    elif geodetic and len(present) > 1:
        present = [frame for frame in present if frame != ("position",)]
        if ("lat", "lon") in present and ("x", "y") in present:
            raise ValueError(
                "--receiver may be meant for x/y or for lat/lon; name the columns with --x and --y, or --lat"
                " and --lon"
            )
    if not present:
        raise ValueError(
            f"no column of positions was recognised among {listing(columns)}; "
            "name it with --position, or with --x, --y and --z, or with --lat, --lon and --alt"
            + likely_columns(["position", "x", "y", "lat", "lon"], columns)
        )
    needed = [*present[0], "power"]
    if "z" in chosen and fixed_height:
        raise ValueError("give the height as a column or as --height, not as both")
    if not fixed_height:
        if "z" not in chosen and not found["z"]:
            raise ValueError(
                "the file has no column of heights; give the UAV's height above the receiver with --height,"
                f" or name it with --alt{likely_columns(['z'], columns)}"
            )
        needed.append("z")
    for role in needed:
        if role not in chosen and len(found[role]) != 1:
            options = [columns[index] for index in found[role]]
            cause = (
                f"{listing(options)} could each be"
                if options
                else f"none of {listing(columns)} was recognised as"
            )
            hint = "" if options else likely_columns([role], columns)
            raise ValueError(f"{cause} the {role} column; name it with --{role}{hint}")
    return {role: chosen[role] if role in chosen else found[role][0] for role in needed}
