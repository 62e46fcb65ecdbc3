"""The usable rows of a log, in metres and dB, and a count of those dropped for each reason."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from derivations.measurement.cells import decimal_mark, to_numbers, unit_in
from derivations.measurement.filters import Condition
from derivations.measurement.names import METRES, POWER_UNITS, find_column, split_unit
from derivations.measurement.tables import Table
from derivations.model import limits
from derivations.model.values import Number, Range, show

MOST_ROWS = 2 * 10**7
FEWEST_SAMPLES = 10
_SAMPLE_CELLS = 2000
# No receiver reports such a level; loggers write -999 and the like for "no reading".
_PLACEHOLDER_DB = 300


class Rows:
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
