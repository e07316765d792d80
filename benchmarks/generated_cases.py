"""Benchmark cases on generated inputs of national size, each also at a tenth of that size."""

import json
import shutil
from collections.abc import Iterator

from benchmarks import inputs
from benchmarks.inputs import kept
from benchmarks.measure import Bench, Cost, Growth, Row, beside_release

PAPER_METHODS = ("ratio", "linear", "rolling", "weibull", "wind-index")


@beside_release
def network(bench: Bench) -> Iterator[Row | Growth]:
    """Time the error study of 14 and 42 stations, beside one prediction by brightwind."""
    files, linear = (
        kept(bench.work, inputs.stations, 42),
        "network --pairs all --method linear --json",
    )
    costs = []
    for count in (14, 42):
        project = bench.empty_project("network")
        bench.windyield(project, "ingest", *files[:count])
        costs.append(bench.windyield(project, *linear.split(), repeats=3 if count > 14 else 1))
    small, ours = costs
    predictions = json.loads(ours.output)["predictions"]
    site, reference = (files[0], "speed"), (files[1], "speed", "direction")
    peer = bench.peer("brightwind", "brightwind_mcp.py", *site, *reference, 2015)
    one_s = float(peer.output.split()[-2])
    work = f"`network`, `linear`, 42 stations × 14 years ({predictions:,} predictions)"
    ratio = one_s * predictions / ours.seconds
    yield Row(
        work,
        ours,
        f"brightwind's fit and synthesis of one, {one_s:.1f} s: {ratio:,.0f}× as long",
    )
    methods = [word for method in PAPER_METHODS for word in ("--method", method)]
    yield Row(
        "The same with the papers' five methods",
        bench.windyield(project, "network", "--pairs", "all", *methods),
    )
    yield Growth("`network`, 182 and 1,722 pairs", small, ours, 1722 / 182)


def portfolio(bench: Bench) -> Iterator[Growth]:
    """Time the owner's report on 50 sites with 100 and 1,000 turbines."""
    costs = []
    for turbines in (100, 1000):
        project = bench.empty_project("portfolio")
        bench.windyield(project, "ingest", *kept(bench.work, inputs.fleet, turbines))
        farms = {f"s{at}": list(range(at + 1, turbines + 1, 50)) for at in range(50)}
        sites = "".join(f"[site.{key}]\nassets = {ids}\n" for key, ids in farms.items())
        (project / "windyield.toml").write_text(f"{sites}[portfolio.all]\nsites = {list(farms)}\n")
        costs.append(bench.windyield(project, "portfolio", "all"))
    yield Growth("`portfolio`, 50 sites with 100 and 1,000 turbines", *costs)


def scada(bench: Bench) -> Iterator[Growth]:
    """Time the loading and analysis of a year of SCADA from 4 and 40 turbines."""
    loads, studies = [], []
    for turbines in (4, 40):
        project = bench.empty_project("scada")
        loads.append(bench.windyield(project, "ingest", *kept(bench.work, inputs.scada, turbines)))
        studies.append(bench.windyield(project, "scada"))
    yield Growth("`ingest`, a year of SCADA from 4 and 40 turbines", *loads)
    yield Growth("`scada` on those", *studies)


def _monthly_runs(bench: Bench, turbines: int, years: int) -> tuple[Cost, Cost]:
    """Time an owner's first `run`, on farms of ten turbines, and the one after a further month."""
    *history, newest = kept(bench.work, inputs.owner, turbines, years)
    project = bench.empty_project("monthly-job")
    farms = {f"f{at}": [f"T{at + each}" for each in range(10)] for at in range(0, turbines, 10)}
    facts = "latitude = 57\nlongitude = 14\nhub_height_m = 100\nrotor_diameter_m = 90\n"
    sites = "".join(
        f"[site.{key}]\nassets = {ids}\nreferences = ['reference']\n{facts}"
        for key, ids in farms.items()
    )
    (project / "windyield.toml").write_text(f"{sites}[portfolio.all]\nsites = {list(farms)}\n")
    (project / "inbox").mkdir()
    costs = []
    for files in (history, [newest]):
        for file in files:
            shutil.copy(file, project / "inbox")
        costs.append(bench.windyield(project, "run"))
    return costs[0], costs[1]


def monthly_job(bench: Bench) -> Iterator[Row | Growth]:
    """Time the monthly job for 400 turbines, and for 40 with a short and a long history."""
    first, later = _monthly_runs(bench, 400, 1)
    yield Row("The first `run`, a year of SCADA from 400 turbines in 40 farms", first)
    yield Row("`run` after one more month of those", later)
    short, long = (_monthly_runs(bench, 40, years)[1] for years in (1, 10))
    yield Growth("`run` after one more month of 40 turbines, with 1 and 10 years", short, long)


def terrain(bench: Bench) -> Iterator[Row]:
    """Time `assess` on 30 turbines, with an elevation map and without."""
    project, (hills,) = bench.empty_project("terrain"), kept(bench.work, inputs.hills, 667)
    places = (f"{497_500 + 1000 * (at % 6)},{6_398_000 + 1000 * (at // 6)}\n" for at in range(30))
    (project / "layout.csv").write_text("x,y\n" + "".join(places))
    (project / "curve.csv").write_text("Speed (m/s),Power (kW)\n3,0\n12,3000\n25,3000\n")
    sectors = (f"{30 * at},{100 / 12},8,2\n" for at in range(12))
    (project / "rose.csv").write_text("Sector,Frequency,A,k\n" + "".join(sectors))
    site = (
        'layout = "layout.csv"\ncrs = "EPSG:3006"\nclimate = "rose.csv"\n'
        'power_curve = "curve.csv"\nhub_height_m = 100\nrotor_diameter_m = 120\n'
    )
    settings = f'[site.flat]\n{site}[site.hills]\n{site}terrain = "{hills.as_posix()}"\n'
    (project / "windyield.toml").write_text(settings)
    flat, ours = (bench.windyield(project, "assess", x, repeats=5) for x in ("flat", "hills"))
    beside = (
        f"With no map {flat}: {ours.seconds / flat.seconds:.1f}× the time and "
        f"{ours.peak_gb / flat.peak_gb:.1f}× the memory"
    )
    yield Row("`assess`, 30 turbines on a map of 20 by 20 km in 30 m cells", ours, beside)


def _ingest(bench: Bench, name: str, small: list, large: list):
    """Time the loading of small and large files, beside DuckDB's bare `read_csv`."""
    tenth = bench.first_ingest("ingest", *small, repeats=1)
    ours = bench.first_ingest("ingest", *large)
    floor = bench.floor("duckdb_read_csv.py", *large)
    ratio = ours.seconds / floor.seconds
    yield Row(f"`ingest`, {name}", ours, f"Bare `read_csv` {floor}: we take {ratio:.1f}×")
    yield Growth(f"`ingest`, {name}", tenth, ours)


@beside_release
def mast_csv(bench: Bench) -> Iterator[Row | Growth]:
    """Time the loading of one large mast file."""
    small, large = (kept(bench.work, inputs.mast, values) for values in (2_000_000, 20_000_000))
    yield from _ingest(bench, "a mast CSV with 20 million values", small, large)


@beside_release
def miuu(bench: Bench) -> Iterator[Row | Growth]:
    """Time the loading of a wind atlas."""
    small, large = (kept(bench.work, inputs.miuu, cells) for cells in (180_000, 1_800_000))
    yield from _ingest(bench, "MIUU, 11 heights × 1.8 million cells", small, large)


@beside_release
def fleet(bench: Bench) -> Iterator[Row | Growth]:
    """Time the fleet regression of 6,000 and 60,000 turbines."""
    costs = []
    atlas = kept(bench.work, inputs.miuu, 180_000)
    for turbines in (6000, 60_000):
        project = bench.empty_project("fleet")
        bench.windyield(project, "ingest", *kept(bench.work, inputs.fleet, turbines), *atlas)
        costs.append(bench.windyield(project, "fleet", repeats=3))
    yield Row("`fleet`, 60,000 turbines", costs[1])
    yield Growth("`fleet`, 6,000 and 60,000 turbines", *costs)


@beside_release
def merra2(bench: Bench) -> Iterator[Row | Growth]:
    """Time the loading of 45 years of MERRA-2, one more month, and two queries."""
    years = kept(bench.work, inputs.merra2, "1980-01", "2025-01")
    tenth = bench.windyield(bench.empty_project("merra2"), "ingest", *years[:5])
    project = bench.empty_project("merra2")
    whole = bench.windyield(project, "ingest", *years)
    size_gb = (project / "warehouse.duckdb").stat().st_size / 1e9
    work = f"`ingest`, MERRA-2, 300 nodes × 45 years (a {size_gb:.1f} GB warehouse)"
    yield Row(work, whole)
    month = bench.windyield(
        project, "ingest", *kept(bench.work, inputs.merra2, "2025-01", "2025-02")
    )
    yield Row("One more month", month)
    query = "SELECT month, avg(ltm_index_pct) FROM production_index GROUP BY month"
    index = bench.windyield(project, "sql", query, repeats=5)
    yield Row("An index query over all its nodes", index)
    bench.windyield(project, "ingest", *kept(bench.work, inputs.fleet, 6000))
    query = "SELECT month, avg(gross_kwh_m2) FROM ltm_production GROUP BY month"
    ltm = bench.windyield(project, "sql", query, repeats=5)
    yield Row("An LTM query over 6,000 turbines beside it", ltm)
    yield Growth("`ingest`, MERRA-2, 5 and 45 years", tenth, whole, 9)


@beside_release
def start_up(bench: Bench) -> Iterator[Row]:
    """Time the commands that do next to nothing."""
    project = bench.empty_project("start-up")
    bench.windyield(project, "ingest", *kept(bench.work, inputs.fleet, 100))
    help_cost = bench.windyield(project, "--help", repeats=9)
    yield Row("`--help`", help_cost)
    query = bench.windyield(project, "sql", "SELECT count(*) FROM assets", repeats=9)
    yield Row("A small `sql` query", query)


CASES = {
    "network": network,
    "mast-csv": mast_csv,
    "miuu": miuu,
    "fleet": fleet,
    "merra2": merra2,
    "portfolio": portfolio,
    "scada": scada,
    "monthly-job": monthly_job,
    "terrain": terrain,
    "start-up": start_up,
}
