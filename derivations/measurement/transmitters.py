"""Refuse a log that mixes the signals of several cells, gateways or frequencies."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from derivations.measurement.cells import to_numbers
from derivations.measurement.names import words

_IDENTITIES = {
    "pci",
    "physcellid",
    "physicalcellid",
    "cellid",
    "cell",
    "ci",
    "cid",
    "eci",
    "nci",
    "cellidentity",
}
_IDENTITIES |= {"enb", "enbid", "enodeb", "gnb", "gnbid", "sector", "basestation", "transmitter", "txid"}
_IDENTITIES |= {
    "gateway",
    "gatewayid",
    "gatewayeui",
    "gw",
    "gwid",
    "gweui",
    "bssid",
    "ssid",
    "mac",
    "beacon",
    "anchor",
}
_IDENTITIES |= {"earfcn", "arfcn", "nrarfcn", "band"}
_FREQUENCIES = {"frequency", "freq", "carrier", "centerfrequency", "centrefrequency", "fc"}
_QUALIFIERS = {"lte", "nr", "serving", "pcell", "dl", "hz", "khz", "mhz", "ghz"}
# Channels this close together, as in frequency hopping, have the same path loss.
_SAME_BAND = 1.05
_LISTED, _MOST_VALUES = 6, 1000


def _stem(name: str) -> str:
    return "".join(word for word in words(name.rpartition(".")[2]) if word not in _QUALIFIERS)


def names_a_transmitter(column: str) -> bool:
    return _stem(column) in _IDENTITIES | _FREQUENCIES


class Census:
    """The values of one such column, in the rows that are kept."""

    def __init__(self, column: str) -> None:
        self.column, self.counts = column, Counter[str]()

    def add(self, cells: Sequence[Any], kept: np.ndarray) -> None:
        if len(self.counts) <= _MOST_VALUES:
            self.counts.update(
                str(cells[row]).strip().removesuffix(".0") for row in np.flatnonzero(kept).tolist()
            )

    def require_one(self, decimal: str) -> None:
        counts = Counter(
            {text: rows for text, rows in self.counts.items() if text.lower() not in ("", "nan", "-")}
        )
        numbers = to_numbers(list(counts), decimal)
        numbers = numbers[np.isfinite(numbers)]
        if _stem(self.column) in _FREQUENCIES:
            # An offset from the carrier, which has either sign, tells no transmitters apart.
            several = len(numbers) > 1 and numbers.min() > 0 and numbers.max() > _SAME_BAND * numbers.min()
        else:
            # Nor does the voltage of a battery's cell.
            several = len(counts) > 1 and bool(np.all(numbers == np.round(numbers)))
        if several and len(counts) <= _MOST_VALUES:
            listed = ", ".join(f"{text} ({rows:,} rows)" for text, rows in counts.most_common(_LISTED))
            more = ", ..." if len(counts) > _LISTED else ""
            raise ValueError(
                f"the log holds several transmitters: {self.column!r} is {listed}{more}."
                f' Choose one, as in --where "{self.column}={counts.most_common(1)[0][0]}".'
                " Any --where on that column lets its remaining values through together"
            )
