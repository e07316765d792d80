"""The stored account through loads, corrections and undo, on turbines whose losses are known."""

import duckdb
import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.projects import project_with, write_files
from support.scada import POWER, SPEED, as_csv, limited, turbine
from windyield import WindyieldError
from windyield.analysis.accounts.account import causes_of
from windyield.analysis.accounts.availability import availability_of
from windyield.inputs.accounts import read_accounts
from windyield.inputs.meters import read_meters
from windyield.inputs.scada import ScadaSources
from windyield.workflows.result_history import ResultHistory

pytestmark = pytest.mark.slow

TIME = pl.col("Time")
SOUND = {name: turbine(name) for name in "AB"}
STOPPED, STOPPED_KWH = limited(SOUND["A"], "2021-01-10", "2021-01-14", 0)
HEAD = "Turbine,Timestamp start,Timestamp end,Status,Code,Message,IEC category\n"
GRID_LOSS = "A,2021-01-10 00:00,2021-01-14 00:00,Stop,7,Grid loss,Out of electrical specification\n"
IN_SPELL = (TIME.dt.month() == 2) & TIME.dt.day().is_between(10, 11)


def month(frame, number):
    return frame.filter(TIME.dt.month() == number)


def kwh(frame):
    return frame[POWER].sum() / 6


def add(project, **frames):
    files = {f"{name}.csv": x if isinstance(x, str) else as_csv(x) for name, x in frames.items()}
    project.ingest(*write_files(project.path, files))


def row(project, number=1, asset="A"):
    where = f"asset_id = '{asset}' AND month(month) = {number}"
    return project.sql(f"FROM energy_accounts WHERE {where}").row(0, named=True)


def meter(project):
    with project._space.read() as db:
        return read_meters(db, ["A"])[0]


@pytest.fixture
def january(tmp_path):
    return project_with(tmp_path, {"january.csv": as_csv(month(STOPPED, 1))})


def test_a_closed_month_changes_only_with_its_own_records(january):
    closed = row(january)
    assert (closed["lost_kwh"], closed["is_closed"]) == (approx(STOPPED_KWH, rel=0.02), True)
    # A worn turbine would lower the curve, and with it the value of January's stop.
    worn = STOPPED.filter(TIME.dt.month() > 1).with_columns(pl.col(POWER) * 0.95)
    add(january, later=worn)
    add(january, neighbour=SOUND["B"], again=pl.concat([month(STOPPED, 1), worn]))
    assert row(january) == closed

    longer, more_kwh = limited(pl.concat([month(STOPPED, 1), worn]), "2021-01-20", "2021-01-23", 0)
    february = row(january, 2)
    add(january, corrected=longer)
    assert row(january)["lost_kwh"] == approx(STOPPED_KWH + more_kwh, rel=0.06)
    assert row(january, 2) == february
    with ResultHistory("store.site_results").as_of(january._space.warehouse, 1) as (db, _):
        assert db.records("FROM energy_accounts") == [closed]
    january.undo(5)
    assert row(january) == closed
    for load_id in (4, 3, 2, 1):
        january.undo(load_id)
    assert january.sql("FROM energy_accounts").is_empty()


def test_a_write_reads_no_records_that_it_leaves_as_they_are(january, monkeypatch):
    add(january, february=month(STOPPED, 2))
    monkeypatch.delattr(ScadaSources, "_records")
    add(january, meter="Turbine,Month,Energy (kWh)\nC,2021-01,500000\n")
    january.undo(2)
    assert meter(january).gross_kwh == approx([kwh(month(SOUND["A"], 1))], rel=0.005)


def test_a_neighbour_that_is_loaded_later_shows_a_stop_with_a_dead_anemometer(tmp_path):
    dark = STOPPED.with_columns(pl.col(SPEED) * (pl.col(POWER) == SOUND["A"][POWER]))
    project = project_with(tmp_path, {"a.csv": as_csv(dark)})
    assert row(project)["lost_kwh"] < STOPPED_KWH / 10
    add(project, b=SOUND["B"])
    assert row(project)["lost_kwh"] == approx(STOPPED_KWH, rel=0.03)


def test_a_month_with_no_power_curve_waits_for_one(tmp_path):
    idle, lost_kwh = limited(SOUND["A"], "2021-01-01", "2021-02-01", 0)
    project = project_with(tmp_path, {"january.csv": as_csv(month(idle, 1))})
    assert (row(project)["lost_kwh"], row(project)["is_closed"]) == (None, False)
    add(project, february=month(idle, 2))
    found = row(project)
    assert (found["lost_kwh"], found["is_closed"]) == (approx(lost_kwh, rel=0.02), True)
    assert found["standing_h"] == approx(744, abs=12)


def test_a_partly_covered_month_has_what_was_recorded_and_a_missing_one_is_unrecorded(tmp_path):
    kept = SOUND["A"].filter(TIME.dt.month() != 2, TIME.dt.ordinal_day() <= 69)
    project = project_with(tmp_path, {"a.csv": as_csv(kept), "b.csv": as_csv(SOUND["B"])})
    february, march = row(project, 2), row(project, 3)
    assert (february["energy_kwh"], february["coverage_pct"], february["is_closed"]) == (0, 0, True)
    assert february["unrecorded_kwh"] == approx(kwh(month(SOUND["A"], 2)), rel=0.02)
    assert (march["energy_kwh"], march["tail_h"]) == approx((kwh(month(kept, 3)), 21 * 24))
    rest_kwh = kwh(month(SOUND["A"], 3)) - march["energy_kwh"]
    assert (march["unrecorded_kwh"], march["is_closed"]) == (approx(rest_kwh, rel=0.03), False)
    assert meter(project).months.size == 1


def test_the_view_the_study_and_the_account_agree_and_follow_the_excused_categories(january):
    add(january, log=HEAD + GRID_LOSS, february=month(STOPPED, 2))
    made_kwh = kwh(month(STOPPED, 1))
    strict = (100 * 27 / 31, 100 * made_kwh / (made_kwh + STOPPED_KWH))
    for settings, expected in (("", (100, 100)), ('excused = ["Force majeure"]', strict)):
        write_files(january.path, {"windyield.toml": f'[site.s]\nasset = "A"\n{settings}'})
        found, study = row(january), january.scada(end="2021-01")
        with january._space.read() as db:
            accounts = read_accounts(db, ["A"]).values()
        months = np.array(["2021-01"], dtype="datetime64[M]")
        summed = availability_of(accounts, months)
        pair = (found["time_availability_pct"], found["energy_availability_pct"])
        assert pair == approx(expected, abs=0.2)
        assert (study.time_availability_pct, study.energy_availability_pct) == approx(pair)
        assert (summed.time_pct, summed.energy_pct) == approx(pair)
        assert [found["electrical_kwh"], study.lost_kwh] == approx([STOPPED_KWH] * 2, rel=0.02)
        assert causes_of(accounts, months) == study.causes
    assert study.excused == ("requested shutdown", "force majeure")


def test_a_mistake_in_the_project_file_leaves_the_account_readable(january, caplog):
    write_files(january.path, {"windyield.toml": '[site.s]\nasset = "A"\nexcused = ["storm"]'})
    assert row(january)["stopped_h"] == approx(96, abs=3)
    assert "no category of IEC 61400-26" in caplog.text
    with pytest.raises(WindyieldError, match="no category"):
        january.assess("s")


def test_a_log_gives_a_monthly_meter_hours_by_cause_and_an_estimated_loss(tmp_path):
    log = (
        "A,2021-03-31 00:00,2021-04-04 00:00,Stop,1,Gearbox,Forced outage\n"
        "A,2021-04-02 00:00,2021-04-05 00:00,Stop,2,Service,Scheduled maintenance\n"
        "A,2021-04-03 00:00,2021-04-25 00:00,Warning,3,Filter,\n"
        "A,2021-04-10 00:00,2021-04-12 00:00,Stop,4,Price stop,Requested shutdown\n"
        "A,2021-04-20 00:00,2021-04-22 00:00,Stop,5,Low wind,Out of environmental specification\n"
    )
    readings = "Turbine,Month,Energy (kWh)\nA,2021-03,300000\nA,2021-04,240000\nA,2021-05,1000\n"
    project = project_with(tmp_path, {"meter.csv": readings, "log.csv": HEAD + log})
    query = "SELECT cause, stops, hours, lost_kwh FROM energy_causes WHERE month(month) = 4"
    # The turbine ran for 24 days of April, so a day is worth 10,000 kWh.
    assert project.sql(f"{query} ORDER BY cause").rows() == [
        ("Gearbox", 0, 72, approx(30_000)),
        ("Price stop", 1, 48, approx(20_000)),
        ("Service", 1, 24, approx(10_000)),
    ]
    april = row(project, 4)
    assert (april["loss_basis"], april["loss_source"]) == ("estimated", "status log")
    assert april["time_availability_pct"] == approx(100 * 26 / 30)
    assert april["energy_availability_pct"] == approx(100 * 24 / 28)
    assert row(project, 5)["lost_kwh"] is None
    assert meter(project).gross_kwh == approx([310_000, 300_000, 1000])


def test_a_meter_s_month_at_a_standstill_lost_the_usual_energy_and_enters_no_regression(tmp_path):
    readings = "Turbine,Month,Energy (kWh)\nA,2021-01,900\nA,2021-02,700\nA,2021-03,10\n"
    log = HEAD + "A,2021-03-02 00:00,2021-04-01 00:00,Stop,1,Gearbox,Forced outage\n"
    project = project_with(tmp_path, {"meter.csv": readings, "log.csv": log})
    assert row(project, 3)["lost_kwh"] == approx(790)
    assert meter(project).gross_kwh == approx([900, 700, np.nan], nan_ok=True)


def test_a_month_between_two_logs_has_no_known_losses_and_an_open_stop_ends_with_its_month(
    tmp_path,
):
    files = {
        "meter.csv": "Turbine,Month,Energy (kWh)\nA,2021-01,900\nA,2021-02,800\nA,2021-03,700\n",
        "january.csv": HEAD + GRID_LOSS,
        "march.csv": HEAD + "A,2021-03-02 00:00,2021-03-02 06:00,Stop,2,Yaw,Forced outage\n"
        "A,2021-03-30 00:00,,Stop,1,Gearbox,Forced outage\n",
    }
    found = project_with(tmp_path, files).sql(
        "SELECT stopped_h FROM energy_accounts ORDER BY month"
    )
    assert found["stopped_h"].to_list() == [96, None, 54]


def test_impossible_powers_are_no_energy_and_the_estimate_fills_them(tmp_path):
    filled = pl.when(IN_SPELL).then(-3000 - pl.col(POWER)).otherwise(POWER).alias(POWER)
    project = project_with(tmp_path, {"a.csv": as_csv(SOUND["A"].with_columns(filled))})
    february = month(SOUND["A"], 2)
    query = "SELECT energy_kwh FROM monthly_production WHERE month(month) = 2"
    assert project.sql(query).item() == row(project, 2)["energy_kwh"]
    assert row(project, 2)["energy_kwh"] == approx(kwh(february.filter(~IN_SPELL)))
    record = meter(project)
    assert (record.net_kwh[1], record.gross_kwh[1]) == approx([kwh(february)] * 2, rel=0.01)


def test_a_shared_gap_is_downtime_for_the_estimate_and_a_turbine_s_own_is_filled(tmp_path):
    is_gap = (TIME.dt.month() == 2) & TIME.dt.day().is_between(10, 19)
    frames = {f"{name}.csv": as_csv(each.filter(~is_gap)) for name, each in SOUND.items()}
    project, february = project_with(tmp_path, frames), month(SOUND["A"], 2)
    record = meter(project)
    assert record.net_kwh[1] == approx(kwh(february.filter(~is_gap)))
    assert record.gross_kwh[1] == approx(record.net_kwh[1] * 28 / 18)
    assert [len(record.where(record.months <= x).findings) for x in record.months] == [0, 1, 1]
    add(project, more=pl.concat([SOUND["B"], SOUND["A"].filter(~IN_SPELL)]))
    assert meter(project).net_kwh[1] == approx(kwh(february), rel=0.005)


def test_a_full_reading_is_the_energy_and_scada_explains_it(january):
    add(january, meter="Turbine,Month,Energy (kWh)\nA,2021-01,400000\nA,2021-02,1000\n")
    found, record = row(january), meter(january)
    assert (found["energy_kwh"], found["energy_source"]) == (400_000, "meter")
    assert record.gross_kwh - record.net_kwh == approx([STOPPED_KWH, 0], rel=0.02)
    assert (record.estimated_from, record.scada_share) == ("SCADA", 0)


def test_a_warehouse_from_before_the_account_gets_one(january):
    with duckdb.connect(january._space.warehouse) as db:
        db.execute("DELETE FROM store.scada_month_keys; DELETE FROM derived.scada_months")
        db.execute("DROP VIEW energy_accounts")
    assert row(january)["lost_kwh"] == approx(STOPPED_KWH, rel=0.02)


def codes(result):
    return {each.code for each in result.limitations}


def load(project, name, content):
    text = content if isinstance(content, str) else as_csv(content)
    return project.ingest(*write_files(project.path, {name: text}))


def test_a_faulty_load_that_is_undone_or_corrected_leaves_no_trace_in_a_sound_month(tmp_path):
    first, march = SOUND["A"].filter(TIME.dt.month() < 3), month(SOUND["A"], 3)
    alone = row(project_with(tmp_path / "alone", {"march.csv": as_csv(march)}), 3)
    project = project_with(tmp_path, {"high.csv": as_csv(first.with_columns(pl.col(POWER) * 1.6))})
    add(project, march=march)
    misjudged = row(project, 3)
    assert misjudged["lost_kwh"] > 0.05 * kwh(march)
    assert "closed-months-reworked" in codes(load(project, "right.csv", first))
    assert row(project, 3)["lost_kwh"] == approx(0, abs=0.002 * kwh(march))
    project.undo(3)
    assert row(project, 3) == misjudged
    project.undo(1)
    assert row(project, 3) == alone


def test_a_small_correction_leaves_the_other_closed_months(january):
    add(january, february=month(STOPPED, 2))
    closed = row(january)
    result = load(january, "new.csv", month(STOPPED, 2).with_columns(pl.col(POWER) * 1.02))
    assert row(january) == closed
    assert not codes(result) & {"closed-months-reworked", "outranked-values"}


def test_a_logged_stop_counts_before_the_first_record_and_after_the_last(tmp_path):
    log = (
        "A,2020-12-20 00:00,2021-01-03 00:00,Stop,1,Gearbox,Forced outage\n"
        "A,2021-01-29 00:00,2021-03-05 00:00,Stop,2,Transformer,Forced outage\n"
    )
    kept = SOUND["A"].filter(TIME.dt.ordinal_day().is_between(3, 28))
    project = project_with(tmp_path, {"a.csv": as_csv(kept), "log.csv": HEAD + log})
    assert project.sql("SELECT stopped_h, known_h, tail_h FROM energy_accounts").rows() == [
        approx((120, 744, 0))
    ]
    assert "scada-gaps" not in codes(project.scada())
    add(project, b=SOUND["B"].filter(TIME.dt.month() < 3))
    assert row(project, 2)["lost_kwh"] == approx(kwh(month(SOUND["A"], 2)), rel=0.03)
    assert project.scada("A", start="2021-02").time_availability_pct == approx(0)


def test_a_few_days_of_scada_leave_a_whole_reading_to_its_log(tmp_path):
    days = as_csv(SOUND["A"].filter(TIME.dt.ordinal_day() < 6))
    reading = "Turbine,Month,Energy (kWh)\nA,2021-01,270000\n"
    project = project_with(tmp_path, {"m.csv": reading, "log.csv": HEAD + GRID_LOSS, "a.csv": days})
    assert (row(project)["stopped_h"], row(project)["lost_kwh"]) == approx((96, 40_000))


def test_curtailment_that_only_the_meter_reports_counts_once(tmp_path):
    held, held_kwh = limited(month(SOUND["A"], 1), "2021-01-10", "2021-01-17", 300)
    reading = f"Turbine,Month,Energy (kWh),Curtailment (kWh)\nA,2021-01,400000,{held_kwh:.0f}\n"
    project = project_with(tmp_path, {"a.csv": as_csv(held), "m.csv": reading})
    assert row(project)["curtailed_kwh"] == approx(held_kwh, abs=1)
    assert row(project)["lost_kwh"] == approx(0, abs=0.05 * held_kwh)
    assert project.sql("SELECT sum(lost_kwh) FROM energy_causes").item() == approx(
        held_kwh, rel=0.05
    )


def test_an_open_stop_on_a_meter_ends_with_its_month_and_is_warned_of(tmp_path):
    log = (
        "A,2021-01-30 00:00,,Stop,1,Gearbox,Forced outage\n"
        "A,2021-02-15 00:00,2021-02-15 08:00,Stop,2,Service,Scheduled maintenance\n"
    )
    readings = "Turbine,Month,Energy (kWh)\nA,2021-01,900\nA,2021-02,800\n"
    project = project_with(tmp_path, {"meter.csv": readings, "log.csv": HEAD + log})
    assert [row(project, x)["stopped_h"] for x in (1, 2)] == [48, 8]
    assert [(x.kind, x.hours) for x in meter(project).findings] == [("open-stop", 48)]


def test_an_off_in_the_next_file_gives_a_closed_month_its_cause(tmp_path):
    head, (down, _) = (
        "Turbine,Time,Code,Message,Event\n",
        limited(SOUND["A"], "2021-01-29", "2021-02-03", 0),
    )
    files = {"a.csv": as_csv(down), "on.csv": head + "A,2021-01-29 00:00,4,Gearbox fault,On\n"}
    project = project_with(tmp_path, files)
    add(project, off=head + "A,2021-02-03 00:00,4,Gearbox fault,Off\n")
    query = "SELECT hours FROM energy_causes WHERE cause = 'Gearbox fault' ORDER BY month"
    assert project.sql(query)["hours"].to_list() == approx([72, 48], abs=0.2)


def test_a_status_takes_its_category_from_its_words_or_the_project_file(tmp_path):
    is_stopped = pl.col(POWER) != SOUND["A"][POWER]
    status = pl.when(is_stopped).then(pl.lit("Grid fault")).otherwise(pl.lit("Running"))
    project = project_with(tmp_path, {"a.csv": as_csv(STOPPED.with_columns(Status=status))})
    assert row(project)["excused_kwh"] == approx(STOPPED_KWH, rel=0.02)
    rules = '[event_categories]\n"grid*" = "suspended"\n"Pich*" = "suspended"'
    write_files(project.path, {"windyield.toml": rules})
    assert row(project)["suspended_kwh"] == approx(STOPPED_KWH, rel=0.02)
    assert "given for 'Pich*'," in " ".join(project.scada().warnings)


def test_the_time_after_the_last_record_has_the_neighbours_wind_unless_it_is_retired(tmp_path):
    is_kept = TIME.dt.ordinal_day() <= 20
    files = {"a.csv": as_csv(SOUND["A"].filter(is_kept)), "b.csv": as_csv(month(SOUND["B"], 1))}
    project, rest = project_with(tmp_path, files), month(SOUND["A"], 1).filter(~is_kept)
    assert row(project)["unrecorded_kwh"] == approx(kwh(rest), rel=0.03)
    add(project, register="ID,Rotor diameter,Hub height,Decommissioned\nA,90,100,2021-01-20\n")
    assert [row(project)[x] for x in ("service_h", "unrecorded_kwh", "tail_h")] == approx(
        [480, 0, 0], abs=0.01
    )
    assert "records-end-early" not in codes(project.scada())


def test_a_shorter_correction_of_scada_is_told_that_it_does_not_count(january):
    raised = month(STOPPED, 1).with_columns(pl.col(POWER) * 1.02)
    assert "outranked-values" not in codes(load(january, "same.csv", month(STOPPED, 1).head(999)))
    assert "up to 31 Jan 2021" in " ".join(load(january, "short.csv", raised.head(999)).warnings)
    assert "outranked-values" not in codes(load(january, "whole.csv", raised))
    assert row(january)["energy_kwh"] == approx(kwh(raised), rel=1e-4)
