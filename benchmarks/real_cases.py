"""Benchmark cases on public data: a mast, La Haute Borne, Denmark and Horns Rev 1."""

import shutil
from collections.abc import Iterator

from benchmarks.measure import Bench, Cost, Row, beside_release

SITE = """
[site.{name}]
latitude = {latitude}
longitude = {longitude}
hub_height_m = 80
rotor_diameter_m = 80
"""


def _report(bench: Bench, project, kind: str, settings: str) -> Row:
    """Time the first report of a site, which also checks its mast and loads its curve."""
    (project / "windyield.toml").write_text(settings)

    def on_a_copy() -> Cost:
        copy = shutil.copytree(project, bench.empty_project("report"), dirs_exist_ok=True)
        return bench.windyield(copy, "report", "a")

    return Row(f"`report`, {kind}", bench.median(on_a_copy))


@beside_release
def mast(bench: Bench) -> Iterator[Row]:
    """Time MCP and a pre-construction report on brightwind's demonstration mast."""
    project, folder = bench.empty_project("real-mast"), bench.data / "mast"
    site, log = folder / "demo_data.csv.gz", folder / "demo_cleaning_file.csv"
    reference = folder / "MERRA-2_NE.csv.gz"
    loading_s = (
        bench.windyield(project, "ingest", site, log, "--station", "mast").seconds
        + bench.windyield(project, "ingest", reference, "--station", "ne").seconds
    )
    ours = bench.windyield(project, "mcp", "mast:Spd80mN", "ne", "--method", "linear", repeats=5)
    series = site, "Spd80mN", reference, "WS50m_m/s", "WD50m_deg"
    peer = bench.peer("brightwind", "brightwind_mcp.py", *series, log)
    floor = bench.floor("duckdb_mcp.py", project / "warehouse.duckdb")
    ratio = peer.seconds / ours.seconds
    work = f"`mcp`, 12-sector `linear`, on the mast (after {loading_s:.1f} s of `ingest`)"
    beside = f"brightwind {peer}: {ratio:.1f}× as long. Bare DuckDB {floor}"
    yield Row(work, ours, beside)
    curve = (bench.data / "power-curves/Vestas_V80_2.0MW.wtg").as_posix()
    settings = f'power_curve = "{curve}"\nmast = "mast:Spd80mN"\nreferences = ["ne"]\n'
    place = SITE.format(name="a", latitude=53.3, longitude=-6.2)
    yield _report(bench, project, "pre-construction", place + settings)


def real_scada(bench: Bench) -> Iterator[Row]:
    """Time the loading of La Haute Borne's SCADA."""
    folder = bench.data / "la-haute-borne"
    ours = bench.first_ingest("scada", folder / "scada.csv.gz")
    floor = bench.floor("duckdb_read_csv.py", folder / "scada.csv.gz")
    beside = f"Bare `read_csv` {floor}: we take {ours.seconds / floor.seconds:.1f}×"
    yield Row("`ingest`, La Haute Borne's SCADA", ours, beside)


@beside_release
def la_haute_borne(bench: Bench) -> Iterator[Row]:
    """Time an operating assessment beside OpenOA's, and its report."""
    project, folder = bench.empty_project("la-haute-borne"), bench.data / "la-haute-borne"
    for name, height, stamp in (("merra2", 50, "middle"), ("era5", 100, "start")):
        options = f"--column u=u_{height} --column v=v_{height} --column density=dens_{height}m"
        options += f" --station {name} --height {height} --stamp {stamp}"
        bench.windyield(project, "ingest", folder / f"{name}.csv.gz", *options.split())
    options = "--asset lhb --column energy_kwh=net_energy_kwh"
    options += " --column unavailable_kwh=availability_kwh --column curtailed_kwh=curtailment_kwh"
    bench.windyield(project, "ingest", folder / "plant_data.csv.gz", *options.split())
    command = "aep lhb --reference merra2 --reference era5 --draws 2000"
    ours = bench.windyield(project, *command.split(), repeats=5)
    peer = bench.peer("openoa", "openoa_aep.py", folder)
    run_s, mean_gwh = map(float, peer.output.split()[-2:])
    ratio = run_s / ours.seconds
    beside = f"OpenOA's `run` {run_s:.1f} s: {ratio:.1f}× as long"
    beside += f" (whole script {peer}; {mean_gwh:.2f} GWh)"
    yield Row("`aep`, 2,000 draws, La Haute Borne", ours, beside)
    place = SITE.format(name="a", latitude=48.452, longitude=5.588)
    settings = 'turbines = 4\nasset = "lhb"\nreferences = ["merra2", "era5"]\n'
    yield _report(bench, project, "operating", place + settings)


@beside_release
def denmark(bench: Bench) -> Iterator[Row]:
    """Time the hold-out test, the fleet regression and a screening report on Danish turbines."""
    project, folder = bench.empty_project("denmark"), bench.data / "denmark"
    bench.windyield(project, "ingest", *sorted(folder.glob("*.xlsx")))
    options = "--kind index --station dk --column capacity_factor=DK"
    bench.windyield(project, "ingest", folder / "windonshore.csv", *options.split())
    test = "aep --all --holdout-from 2018-01"
    yield Row(f"`{test}`, Denmark", bench.windyield(project, *test.split(), repeats=3))
    for height in (50, 100):
        atlas = folder / f"gwa{height}_mean_over_merra.tif"
        bench.windyield(project, "ingest", atlas, "--height", height)
    cost = bench.windyield(project, "fleet", repeats=3)
    yield Row("`fleet`, Denmark", cost)
    yield _report(bench, project, "screening", SITE.format(name="a", latitude=56.39, longitude=8.3))


def wakes(bench: Bench) -> Iterator[Row]:
    """Time the wake models on Horns Rev 1 beside py_wake, and on 500 turbines."""
    project, folder = bench.empty_project("wakes"), bench.data / "wakes"
    files = {x: (folder / f"hornsrev1-{x}.csv").as_posix() for x in ("layout", "rose", "curve")}
    grid = (f"{560 * (at % 25) + 60 * (at // 25)},{560 * (at // 25)}\n" for at in range(500))
    (project / "large.csv").write_text("x,y\n" + "".join(grid))
    wind = f'climate = "{files["rose"]}"\npower_curve = "{files["curve"]}"\noffshore = true\n'
    settings = (
        SITE.format(name=name, latitude=55.49, longitude=7.84)
        + f'{wind}layout = "{layout}"\nwake_model = "{name}"\n'
        for name, layout in (("gaussian", files["layout"]), ("turbopark", "large.csv"))
    )
    (project / "windyield.toml").write_text("".join(settings))
    ours = bench.windyield(project, "assess", "gaussian", repeats=3)
    peer = bench.peer("py_wake", "py_wake_aep.py", folder)
    beside = f"py_wake, the Gaussian alone, {peer}: {peer.seconds / ours.seconds:.1f}× as long"
    yield Row("`assess`, Horns Rev 1 with all three wake models", ours, beside)
    yield Row("The same with 500 turbines", bench.windyield(project, "assess", "turbopark"))


CASES = {
    "wakes": wakes,
    "real-scada": real_scada,
    "mast": mast,
    "la-haute-borne": la_haute_borne,
    "denmark": denmark,
}
