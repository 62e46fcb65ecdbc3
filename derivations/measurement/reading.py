"""Read a flight log: choose its columns, drop unusable rows with a reason, and convert to metres and dB."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from derivations.measurement.cells import decimal_mark, to_numbers, unit_in
from derivations.measurement.filters import Condition
from derivations.measurement.flight import Flight
from derivations.measurement.names import (
    METRES,
    POWER_UNITS,
    USUAL_NAMES,
    find_column,
    listing,
    role_of,
    split_unit,
)
from derivations.measurement.tables import Table, open_table
from derivations.model import limits
from derivations.model.values import Number, Range, read_choice, show

MOST_ROWS = 2 * 10**7
FEWEST_SAMPLES = 10
_SAMPLE_CELLS = 2000
# No receiver reports such a level; loggers write -999 and the like for "no reading".
_PLACEHOLDER_DB = 300

Column = str | int | None


def read_flight(
    path: str | PathLike[str],
    *,
    height: Number = None,
    receiver: Sequence[Number] | None = None,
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
    """Read a CSV, TSV, xlsx or MAT log. The options are the command's flags: see docs/flight-data.md.

    Columns with usual names are found; others are given by name, or by number from 1. An ambiguity raises a
    ValueError that names the option that settles it.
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
            rows = _Rows(table, roles, conditions, decimal and read_choice("decimal", decimal, (".", ",")))
        level, unit = rows.levels(power_unit and read_choice("power_unit", power_unit, tuple(POWER_UNITS)))
        rows.require_enough()
        east, north, up = rows.coordinates(receiver, fixed_height)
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
        level + offset,
        rows.values["row"],
        unit,
        dict(+rows.dropped),
        notes,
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
        )
    needed = [*present[0], "power"]
    if "z" in chosen and fixed_height:
        raise ValueError("give the height as a column or as --height, not as both")
    if not fixed_height:
        if "z" not in chosen and not found["z"]:
            raise ValueError(
                "the file has no column of heights; give the UAV's height above the receiver with --height,"
                " or name it with --alt"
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
            raise ValueError(f"{cause} the {role} column; name it with --{role}")
    return {role: chosen[role] if role in chosen else found[role][0] for role in needed}


class _Rows:
    """The numbers of the chosen columns, thinned as rows prove unusable."""

    def __init__(
        self, table: Table, roles: dict[str, int], conditions: list[Condition], decimal: str | None
    ) -> None:
        self.names = {role: table.columns[index] for role, index in roles.items()}
        self.units = {role: split_unit(name)[1] for role, name in self.names.items()}
        self.dropped: Counter[str] = Counter()
        self.notes: list[str] = []
        filtered = [find_column("where", condition.column, table.columns) for condition in conditions]
        parts: dict[str, list[np.ndarray]] = {role: [np.empty(0)] for role in roles}
        parts["row"], self.total = [np.empty(0, dtype=int)], 0
        for block in table.blocks([*roles.values(), *filtered]):
            cells = dict(zip(roles, block, strict=False))
            if not self.total:
                samples = {role: column[:_SAMPLE_CELLS] for role, column in cells.items()}
                decimal = decimal or decimal_mark(list(samples.values()), samples["power"])
                self._read_units(samples)
            assert decimal
            self.values = {role: to_numbers(column, decimal) for role, column in cells.items()}
            self.values["row"] = np.arange(self.total, self.total + len(block[0]))
            self.total += len(block[0])
            if self.total > MOST_ROWS:
                raise ValueError(
                    f"the file has more than {MOST_ROWS:,} rows, which is the limit; split it, or thin it"
                )
            kept = np.ones(len(block[0]), dtype=bool)
            for condition, column in zip(conditions, block[len(roles) :], strict=True):
                failing = kept & ~condition.holds(column, decimal)
                self.dropped[f"not {condition}"] += int(failing.sum())
                kept &= ~failing
            self.values = {role: column[kept] for role, column in self.values.items()}
            for role in roles:
                self._drop(np.isnan(self.values[role]), f"{role} missing or not a number")
                self._drop(np.isinf(self.values[role]), f"{role} infinite")
            for role, numbers in self.values.items():
                parts[role].append(numbers)
        self.values = {role: np.concatenate(parts.pop(role)) for role in list(parts)}
        self.dropped += table.skipped
        if "lat" in roles:
            self._drop((self.values["lat"] == 0) & (self.values["lon"] == 0), "no GPS fix (0, 0)")
        self.require_enough()

    def _read_units(self, samples: dict[str, Sequence[Any]]) -> None:
        for role, sample in samples.items():
            written = unit_in(sample) - {"°", "deg"}
            stated = {self.units[role]} - {None} if written else set()
            if len({METRES.get(unit or "", unit) for unit in written | stated}) > 1:
                raise ValueError(
                    f"column {self.names[role]!r} mixes the units {sorted(map(str, written | stated))};"
                    " use one"
                )
            self.units[role] = next(iter(written), self.units[role])

    def _drop(self, unusable: np.ndarray, reason: str) -> None:
        if count := int(unusable.sum()):
            self.dropped[reason] += count
            self.values = {role: column[~unusable] for role, column in self.values.items()}

    def require_enough(self) -> None:
        if (count := len(self.values["row"])) < FEWEST_SAMPLES:
            reasons = "".join(f"; {number:,} dropped: {reason}" for reason, number in (+self.dropped).items())
            raise ValueError(
                f"{count} of {self.total:,} rows are usable, and at least {FEWEST_SAMPLES} are"
                f" needed{reasons}"
            )

    def levels(self, unit: str | None) -> tuple[np.ndarray, str]:
        """The power in dB, and whether that is dBm."""
        unit = unit or self.units["power"]
        if unit not in POWER_UNITS:
            if np.median(self.values["power"]) >= 0 and split_unit(self.names["power"])[0] not in (
                "rssi",
                "rsrp",
            ):
                raise ValueError(
                    f"{self.names['power']!r} may be in dB or linear; say which with --power-unit"
                    f" ({', '.join(POWER_UNITS)})"
                )
            unit = "db"
            self.notes.append(f"{self.names['power']!r} names no unit, and was read as dB; see --power-unit")
        assert unit
        if not unit.startswith("db"):
            if np.median(self.values["power"]) < 0:
                raise ValueError(
                    f"most of {self.names['power']!r} is negative, which a power in {unit} cannot be; see"
                    " --power-unit"
                )
            self._drop(self.values["power"] <= 0, "linear power not above zero")
            self.values["power"] = 10 * np.log10(self.values["power"])
        self._drop(
            np.abs(self.values["power"]) > _PLACEHOLDER_DB,
            f"power beyond ±{_PLACEHOLDER_DB} dB, a placeholder",
        )
        shift, name = POWER_UNITS[unit]
        return self.values["power"] + shift, name

    def _metres(self, role: str) -> np.ndarray:
        return self.values[role] * METRES.get(self.units[role] or "m", 1.0)

    def coordinates(
        self, receiver: Sequence[Number] | None, height: float | None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Metres from the receiver."""
        geodetic, count = "lat" in self.values, len(self.values["row"])
        if geodetic and receiver is None:
            raise ValueError(
                "latitudes and longitudes need the receiver's position: --receiver LAT,LON,ALTITUDE"
            )
        if "position" in self.values and receiver is not None:
            raise ValueError(
                "--receiver does not apply to a position along the track, which is 0 at the receiver"
            )
        origin = limits.FINITE.read_many("receiver", (0, 0, 0) if receiver is None else receiver).astype(
            float
        )
        if origin.shape not in ((3,), (3,) if height is None else (2,)):
            raise ValueError(
                "receiver must be three numbers, the last its altitude on the scale of the log's; got"
                f" {show(receiver)}"
            )
        up = np.full(count, height) if height else self._metres("z") - origin[2]
        if not geodetic:
            along = self._metres("position" if "position" in self.values else "x") - origin[0]
            return along, self._metres("y") - origin[1] if "y" in self.values else np.zeros(count), up
        import pymap3d

        Range(-90, 90).read("the receiver's latitude", origin[0])
        if np.abs(self.values["lat"]).max() > 90:
            raise ValueError(
                f"{self.names['lat']!r} goes beyond 90 degrees, so it is no latitude; see --lat and --lon"
            )
        east, north = np.empty((2, count))
        for part in (slice(start, start + 2**18) for start in range(0, count, 2**18)):
            east[part], north[part], _ = pymap3d.geodetic2enu(
                self.values["lat"][part], self.values["lon"][part], 0, *origin[:2], 0
            )
        if (nearest := np.hypot(east, north).min()) > 10**5:
            raise ValueError(
                f"the flight never comes within {nearest / 1000:,.0f} km of --receiver; is it latitude first,"
                " then longitude?"
            )
        return east, north, up
