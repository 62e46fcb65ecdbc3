"""Time `uav-corridor replay` on synthetic logs of 10^6 and 10^7 rows: it should be linear in them."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from derivations.measurement.synthetic import synthetic_flight


def write_log(path: Path, rows: int) -> None:
    """One pass of 620 m: at 10^6 rows, the paper's 10 kHz and 6.2 m/s."""
    flight = synthetic_flight(half_length=310)
    with path.open("w") as file:
        file.write("position_m,power_dbm\n")
        for start in range(0, rows, 10**5):
            positions = np.arange(start, start + 10**5) * 620 / rows - 310
            np.savetxt(
                file,
                np.c_[positions, np.interp(positions, flight.x, flight.power_db)],
                fmt="%.5f",
                delimiter=",",
            )


def main() -> None:
    print("| rows | time | peak memory |\n|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        for rows in (10**6, 10**7):
            write_log(log, rows)
            command = [
                Path(sys.executable).with_name("uav-corridor"),
                "replay",
                log,
                "--height",
                "200",
                "--json",
            ]
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"the replay of {rows:,} rows failed")
            megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
            print(f"| {rows:,} | {time.perf_counter() - start:.1f} s | {megabytes:,.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
