"""Write the demo's wind data: reanalysis, indices, atlas, mast, station, turbine and layouts."""

from pathlib import Path

import netCDF4
import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.months import hours_in
from windyield.demo.plan import REGIONS
from windyield.demo.terrain import HEIGHTS_M
from windyield.demo.weather import NODE_LATITUDES, NODE_LONGITUDES, Weather, direction_deg
from windyield.demo.world import World

RATED_KW, ROTOR_M = 3600, 126


def write_merra_nodes(weather: Weather, path: Path) -> None:
    """Write the four reanalysis nodes as one NetCDF file in MERRA-2's layout."""
    fields = {
        "U50M": ("m s-1", weather.node_winds.real),
        "V50M": ("m s-1", weather.node_winds.imag),
        "T2M": ("K", weather.temperature_c + 273.15),
        "PS": ("Pa", weather.pressure_hpa * 100),
    }
    axes = {
        "time": (
            f"minutes since {weather.months[0]}-01 00:30:00",
            60 * np.arange(weather.hours.size),
        ),
        "lat": ("degrees_north", np.array(NODE_LATITUDES)),
        "lon": ("degrees_east", np.array(NODE_LONGITUDES)),
    }
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.Title = "Synthetic data in the layout of MERRA2 tavg1_2d_slv_Nx"
        for name, (units, values) in axes.items():
            file.createDimension(name, values.size)
            axis = file.createVariable(name, "f8", (name,))
            axis.units, axis[:] = units, values
        for name, (units, values) in fields.items():
            field = file.createVariable(name, "f4", tuple(axes), fill_value=1e15)
            field.units = units
            field[:] = np.broadcast_to(values, weather.node_winds.shape).transpose(2, 0, 1)


def write_indices(world: World, folder: Path) -> None:
    """Write a ready-made LTM index for each region but the first, which has hourly nodes."""
    months = world.weather.months
    year, month = np.divmod(months[11:].astype(np.int64), 12)
    for region, power in zip(REGIONS[1:], world.weather.power[1:], strict=False):
        ltm = np.convolve(power * hours_in(months), np.ones(12), "valid")
        index = {"YEAR": year + 1970, "Month": month + 1}
        table = pl.DataFrame(index | {"LTM Production Index": 100 * ltm / ltm.mean()})
        table.write_csv(folder / f"index-{region.name}.csv", float_precision=2)


def write_atlas(cells: pl.DataFrame, folder: Path) -> None:
    """Write the atlas as one MIUU grid for each height."""
    for height_m in HEIGHTS_M:
        cells.select(
            pl.col("north_m").cast(int).alias("N"),
            pl.col("east_m").cast(int).alias("E"),
            pl.col(f"speed_{height_m}").alias("Wind Speed"),
            pl.col("ground_m").cast(int).alias("Ground Level"),
        ).write_csv(folder / f"miuu_{height_m}m.txt", separator="\t", float_precision=2)


def write_mast(world: World, folder: Path) -> None:
    """Write the mast's logger file and its cleaning log."""
    for name, table in (("logger", world.mast.logged), ("cleaning-log", world.mast.cleaning_log)):
        table.write_csv(folder / f"{name}.csv", datetime_format="%Y-%m-%d %H:%M")


def write_station(weather: Weather, path: Path) -> None:
    """Write the weather station's hourly speed and direction."""
    table = {
        "Time (UTC)": weather.hours.astype("datetime64[ms]"),
        "Wind speed 10m (m/s)": np.abs(weather.station_wind),
        "Wind direction 10m (deg)": direction_deg(weather.station_wind),
    }
    pl.DataFrame(table).write_csv(path, datetime_format="%Y-%m-%d %H:%M", float_precision=1)


def _free_power_kw(speed_ms: Floats) -> Floats:
    """Return the power at a power coefficient of 0.45, with no limit."""
    return 0.45 * 1.225 / 2 * np.pi * ROTOR_M**2 / 4 * (speed_ms.clip(3) ** 3 - 2.7**3) / 1000


def power_curve_kw(speed_ms: Floats) -> Floats:
    """Return an invented turbine's power, which eases into its rating."""
    power_kw = (_free_power_kw(speed_ms) ** -6 + float(RATED_KW) ** -6) ** (-1 / 6)
    return np.where((speed_ms >= 3) & (speed_ms <= 25), power_kw, 0)


def write_power_curve(path: Path) -> None:
    """Write that turbine's power and thrust curves."""
    speed_ms = np.arange(3, 25.5, 0.5)
    power_kw = power_curve_kw(speed_ms)
    thrust = 0.82 * (power_kw / _free_power_kw(speed_ms)) ** 1.15
    table = {"Wind Speed [m/s]": speed_ms, "Power [kW]": power_kw.round(), "Ct": thrust.round(3)}
    pl.DataFrame(table).write_csv(path)


def write_layouts(folder: Path) -> None:
    """Write two rows of three turbines by the mast, and three neighbours to the south-west."""
    own = [
        f"T{3 * row + place + 1},{58.1445 + 0.005 * place + 0.0015 * row:.4f},"
        f"{12.999 - 0.004 * place + 0.0125 * row:.4f}"
        for row in range(2)
        for place in range(3)
    ]
    others = [
        f"N{place + 1},{58.131 + 0.0045 * place:.4f},{12.966 - 0.005 * place:.4f},95"
        for place in range(3)
    ]
    for name, header, rows in (
        ("layout", "", own),
        ("neighbours", ",Hub height", others),
    ):
        (folder / f"{name}.csv").write_text(
            "\n".join([f"Turbine,Latitude,Longitude{header}", *rows, ""])
        )
