"""Generates the benchmark's large inputs from fixed seeds, and keeps them for the next run."""

from collections.abc import Callable
from pathlib import Path

import netCDF4
import numpy as np
import polars as pl
import rasterio
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter


def kept(folder: Path, write: Callable[..., None], *size: object) -> list[Path]:
    """Return the files that `write(folder, *size)` makes, and make them only once."""
    folder = folder / "inputs" / "-".join([write.__name__, *map(str, size)])
    if not folder.exists():
        partial = folder.with_name(f"{folder.name}.partial")
        partial.mkdir(parents=True, exist_ok=True)
        write(partial, *size)
        partial.rename(folder)
    return sorted(folder.iterdir())


def _weather(random: np.random.Generator, *shape: int) -> np.ndarray:
    """Return noise with a standard deviation of 1 that is correlated over some twenty steps."""
    return lfilter([0.31], [1, -0.95], random.standard_normal(shape), axis=0)


def _wind(east: np.ndarray, north: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the speed and direction of a wind's east and north components."""
    return np.hypot(east, north), np.degrees(np.arctan2(-east, -north)) % 360


def _write_series(path: Path, times: np.ndarray, columns: dict[str, np.ndarray]) -> None:
    frame = pl.DataFrame({"Timestamp": times.astype("datetime64[us]"), **columns})
    frame.write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S")


def mast(folder: Path, values: int) -> None:
    """Write a mast's file with twenty channels every ten minutes."""
    random, rows = np.random.default_rng(1), values // 20
    speed, direction = _wind(2 + 5 * _weather(random, rows), 5 * _weather(random, rows))
    columns = {"T2m": (8 + 6 * _weather(random, rows)).round(2)}
    columns["P2m"] = (1000 + 9 * _weather(random, rows)).round(1)
    for height in (40, 60, 80, 100, 120, 140):
        here = speed * (height / 100) ** 0.2 * random.normal(1, 0.02, rows)
        columns[f"Spd{height}m"] = here.round(3)
        columns[f"Spd{height}mStd"] = (here * random.uniform(0.05, 0.2, rows)).round(3)
        columns[f"Dir{height - 2}m"] = ((direction + random.normal(0, 3, rows)) % 360).round(1)
    times = np.datetime64("2005-01-01T00:00") + 10 * np.arange(rows)
    _write_series(folder / "mast.csv", times, columns)


def stations(folder: Path, count: int) -> None:
    """Write fourteen years of hourly wind in whole m/s, for stations with correlated weather."""
    random = np.random.default_rng(2)
    times = np.arange("2011-01-01T00", "2025-01-01T00", dtype="datetime64[h]")
    shared = _weather(random, len(times), 2)
    for number in range(count):
        parts = random.uniform(2.5, 4.5) * (shared + 0.35 * _weather(random, len(times), 2))
        speed, direction = _wind(parts[:, 0] + 1.5, parts[:, 1] + 1)
        columns = {"speed": speed.round(), "direction": direction.round(-1)}
        _write_series(folder / f"s{number:02}.csv", times, columns)


def miuu(folder: Path, cells: int) -> None:
    """Write an atlas with eleven heights of a 500 m grid, 300 km wide."""
    random = np.random.default_rng(3)
    row, column = np.divmod(np.arange(cells), 600)
    ground = (
        300 + 250 * np.sin(row / 90) * np.cos(column / 70) + random.normal(0, 8, cells)
    ).round()
    at_100m = 6.5 + ground / 400 + random.normal(0, 0.2, cells)
    for height in range(50, 151, 10):
        grid = {
            "N": 6_140_000 + 500 * row,
            "E": 400_000 + 500 * column,
            "Wind Speed": (at_100m * (height / 100) ** 0.22).round(2),
            "Ground Level": ground.astype(int),
        }
        pl.DataFrame(grid).write_csv(folder / f"miuu_{height}m.txt", separator="\t")


def merra2(folder: Path, first: str, until: str) -> None:
    """Write 300 nodes with wind at 50 m, temperature and pressure, one file a year."""
    hours = np.arange(f"{first}-01T00", f"{until}-01T00", dtype="datetime64[h]")
    years = hours.astype("datetime64[Y]")
    fields = {
        "U50M": ("m s-1", 2, 5),
        "V50M": ("m s-1", 1, 5),
        "T2M": ("K", 279, 7),
        "PS": ("Pa", 99_000, 900),
    }
    for year in np.unique(years):
        times = hours[years == year]
        random = np.random.default_rng(times[0].astype(int))
        with netCDF4.Dataset(folder / f"MERRA2_{year}.nc4", "w") as file:
            for name, unit, values in (
                (
                    "time",
                    f"minutes since {times[0].item():%Y-%m-%d %H}:30:00",
                    60 * np.arange(len(times)),
                ),
                ("lat", "degrees_north", 55.5 + 0.5 * np.arange(25)),
                ("lon", "degrees_east", 12.5 + 0.625 * np.arange(12)),
            ):
                file.createDimension(name, len(values))
                variable = file.createVariable(name, "f8", (name,))
                variable.units, variable[:] = unit, values
            for name, (unit, mean, spread) in fields.items():
                variable = file.createVariable(name, "f4", ("time", "lat", "lon"))
                variable.units, variable[:] = (
                    unit,
                    mean + spread * _weather(random, len(times), 25, 12),
                )


def fleet(folder: Path, turbines: int) -> None:
    """Write five years of monthly energy for turbines in the smaller MIUU grid, and their index."""
    random = np.random.default_rng(4)
    wind = random.normal(1, 0.2, 72).clip(0.4)
    months = [f"{2014 + number // 12}{number % 12 + 1:02}" for number in range(72)]
    diameter_m = random.uniform(40, 120, turbines).round()
    rated_kw = (random.uniform(0.25, 0.4, turbines) * diameter_m**2).round()
    ids = np.arange(1, turbines + 1)
    properties = {"ID": ids, "Rated power": rated_kw, "Diameter": diameter_m}
    properties["Hub height"] = random.uniform(50, 130, turbines).round()
    properties["Latitude"] = random.uniform(55.5, 56.6, turbines).round(4)
    properties["Longitude"] = random.uniform(13.6, 17.9, turbines).round(4)
    pl.DataFrame(properties).write_csv(folder / "turbines.csv")
    energy = np.outer(rated_kw * 200, wind[12:]) * random.normal(1, 0.05, (turbines, 60))
    rows = {
        "ID": ids.repeat(60),
        "Month": months[12:] * turbines,
        "Energy": energy.ravel().astype(int),
    }
    pl.DataFrame(rows).write_csv(folder / "energy.csv")
    index = 100 * np.convolve(wind, np.ones(12) / 12, "valid")
    pl.DataFrame({"Month": months[11:], "LTM Production Index": index}).write_csv(
        folder / "index.csv"
    )


def owner(folder: Path, turbines: int, years: int) -> None:
    """Write a reference, and a file of SCADA for each month of some years and for one more."""
    random = np.random.default_rng(6)
    times = np.arange("2009-01-01T00:00", "2024-02-01T00:00", 10, dtype="datetime64[m]")
    hourly, _ = _wind(*(mean + 5 * _weather(random, len(times) // 6) for mean in (2, 0)))
    _write_series(folder / "reference.csv", times[::6], {"Speed 100m (m/s)": hourly.round(2)})
    wind, months = hourly.repeat(6), times.astype("datetime64[M]")
    names = pl.Series([f"T{number}" for number in range(turbines)])
    for month in np.unique(months)[-12 * years - 1 :]:
        within = months == month
        speed = wind[within] * random.normal(1, 0.05, (turbines, within.sum()))
        runs = _weather(random, within.sum(), turbines).T < 2
        columns = {
            "Turbine": names.gather(np.arange(turbines).repeat(within.sum())),
            "Time (UTC)": np.tile(times[within].astype("datetime64[us]"), turbines),
            "Wind speed (m/s)": speed.ravel().round(2),
            "Power (kW)": (2000 * ((speed**3 - 27) / 1700).clip(0, 1) * runs).ravel().round(1),
        }
        pl.DataFrame(columns).write_parquet(folder / f"scada-{month}.parquet")


def scada(folder: Path, turbines: int) -> None:
    """Write a year of ten-minute speed and power, with occasional stops."""
    random = np.random.default_rng(5)
    times = np.arange("2024-01-01T00:00", "2025-01-01T00:00", 10, dtype="datetime64[m]")
    wind, _ = _wind(2 + 5 * _weather(random, len(times)), 5 * _weather(random, len(times)))
    speed = wind[:, None] * random.normal(1, 0.05, (len(times), turbines))
    power = 2000 * ((speed**3 - 27) / 1700).clip(0, 1) * (_weather(random, *speed.shape) < 2)
    names = np.tile([f"T{number}" for number in range(turbines)], len(times))
    columns = {
        "Turbine": names,
        "Wind speed (m/s)": speed.ravel().round(2),
        "Power (kW)": power.ravel().round(1),
    }
    _write_series(folder / "scada.csv", times.repeat(turbines), columns)


def hills(folder: Path, cells: int) -> None:
    """Write a square elevation map of random hills, in cells of 30 m."""
    noise = np.random.default_rng(1).standard_normal((cells, cells))
    ground = gaussian_filter(noise, 20)
    corner = rasterio.Affine(30, 0, 500_000 - 15 * cells, 0, -30, 6_400_000 + 15 * cells)
    grid = {"width": cells, "height": cells, "count": 1, "crs": "EPSG:3006", "transform": corner}
    with rasterio.open(folder / "hills.tif", "w", "GTiff", dtype="float32", **grid) as file:
        file.write((300 + 40 * ground / ground.std()).astype(np.float32), 1)
