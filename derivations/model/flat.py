"""The one set of flat parameter names that flags, notebooks and sweeps share."""

from typing import Any

from derivations.model import limits
from derivations.model.factors import Normal, Uniform
from derivations.model.regions import Cylinder, Disc, Line, Region
from derivations.model.scenario import BPP, HPPP, LinkBudget, Scenario
from derivations.model.values import read_choice, suggestion

PROCESSES = ("bpp", "hppp")

MEANINGS = {
    "n": "number of UAVs, or their mean number under an HPPP (default 10)",
    "process": "bpp (default) or hppp",
    "density": "UAVs per metre, or per square metre of a disc; an HPPP, in place of n",
    "region": "line (default), disc or cylinder",
    "height": "height or mean height in metres (default 100)",
    "half_length": "half the corridor's length in metres (default 500)",
    "radius": "radius in metres of a disc (default 500) or a cylinder (default 30)",
    "height_law": "fixed (default), uniform or normal",
    "spread": "half-width of a uniform height, or standard deviation of a normal one, in metres",
    "along": "receiver's offset along the corridor in metres (default 0)",
    "across": "receiver's offset across the corridor in metres (default 0)",
    "alpha": "path-loss exponent (default 2.2)",
    "q": "shape of the inverse-gamma shadowing; inf for none (default 2)",
    "gamma": "scale of the shadowing (default q - 1)",
    "m": "Nakagami parameter; inf for no fading (default 1)",
    "association": "max-power (default) or nearest",
    "noise_dbm": "noise power; without it the result is for the SIR",
    "tx_power_dbm": "transmit power, with noise_dbm (default 30)",
    "carrier_hz": "carrier frequency, with noise_dbm (default 2e9)",
}


def make_scenario(**parameters: Any) -> Scenario:
    """Build a Scenario from the flat names in `MEANINGS`. None stands for the default.

    >>> make_scenario(process="hppp", n=5, height=50) == Scenario(Line(50, 500), HPPP(mean=5))
    True
    """
    for name in parameters:
        if name not in MEANINGS:
            raise ValueError(f"there is no parameter {name!r}.{suggestion(name, MEANINGS)}")
    given = {name: value for name, value in parameters.items() if value is not None}
    link = _pick(given, "noise_dbm", "tx_power_dbm", "carrier_hz")
    if link and "noise_dbm" not in link:
        raise ValueError(f"{next(iter(link))} has no effect without noise_dbm")
    return Scenario(
        region=_region(given),
        process=_process(given),
        receiver=(
            limits.FINITE.read("along", given.get("along", 0)),
            limits.FINITE.read("across", given.get("across", 0)),
        ),
        link=LinkBudget(**link) if link else None,
        **_pick(given, "alpha", "q", "gamma", "m", "association"),
    )


def _pick(given: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: given[name] for name in names if name in given}


def _process(given: dict[str, Any]) -> BPP | HPPP:
    kind = read_choice("process", given.get("process", "hppp" if "density" in given else "bpp"), PROCESSES)
    if "density" not in given:
        n = given.get("n", 10)
        return BPP(n) if kind == "bpp" else HPPP(limits.MEAN_COUNT.read("n", n))
    if kind == "bpp" or "n" in given:
        raise ValueError(
            "density describes an HPPP in place of n; it does not combine with n or process='bpp'"
        )
    return HPPP(density=given["density"])


def _height(given: dict[str, Any]) -> Any:
    law = read_choice("height_law", given.get("height_law", "fixed"), ("fixed", "uniform", "normal"))
    height = limits.LENGTH.read("height", given.get("height", 100))
    spread = limits.NOT_NEGATIVE.read("spread", given.get("spread", 0))
    if law == "fixed" and spread:
        raise ValueError("spread has no effect unless height_law is 'uniform' or 'normal'")
    if law != "fixed" and "spread" not in given:
        raise ValueError(f"height_law={law!r} needs a spread")
    if not spread:
        return height
    return Uniform(height - spread, height + spread) if law == "uniform" else Normal(height, spread)


def _region(given: dict[str, Any]) -> Region:
    kind = read_choice("region", given.get("region", "line"), ("line", "disc", "cylinder"))
    unused = {"line": "radius", "disc": "half_length"}.get(kind)
    if unused in given:
        raise ValueError(f"{unused} does not apply to region={kind!r}")
    shape = {"line": Line, "disc": Disc, "cylinder": Cylinder}[kind]
    return shape(height=_height(given), **_pick(given, "half_length", "radius"))
