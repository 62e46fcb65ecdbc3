"""Coverage values from an independent computation, as scenarios.

`digits` in the file is 40 for significant digits, and 10 for decimal places.
"""

import csv
from pathlib import Path

from derivations import make_scenario

with Path(__file__).with_name("reference-values.csv").open() as file:
    ROWS = list(csv.DictReader(file))


def scenario_of(row):
    shape = {
        "line": {"half_length": row["extent"]},
        "disc": {"region": "disc", "radius": row["extent"]},
        "cylinder": {"region": "cylinder", "half_length": row["extent"], "radius": row["spread"]},
        "uniform_height": {"half_length": row["extent"], "height_law": "uniform", "spread": row["spread"]},
        "normal_height": {"half_length": row["extent"], "height_law": "normal", "spread": row["spread"]},
    }[row["region"]]
    names = "association", "process", "n", "height", "along", "across", "alpha", "q", "m"
    return make_scenario(**{name: row[name] for name in names}, noise_dbm=row["noise_dbm"] or None, **shape)
