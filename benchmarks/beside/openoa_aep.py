"""OpenOA's Monte Carlo AEP of La Haute Borne. Prints the seconds of `run`, and the mean in GWh."""

import sys
import time
from pathlib import Path

import pandas as pd
from openoa import PlantData
from openoa.analysis import MonteCarloAEP

folder = Path(sys.argv[1])


def table(name, time_column, **columns):
    """Read one of La Haute Borne's files, with the column names that OpenOA wants."""
    frame = pd.read_csv(folder / name)
    times = pd.to_datetime(frame[time_column], utc=True).dt.tz_localize(None)
    return pd.DataFrame({"time": times, **{new: frame[old] for new, old in columns.items()}})


def reanalysis(name, height):
    """Read a reanalysis series at this height."""
    return table(
        f"{name}.csv.gz",
        "datetime",
        WMETR_HorWdSpd=f"ws_{height}m",
        WMETR_HorWdSpdU=f"u_{height}",
        WMETR_HorWdSpdV=f"v_{height}",
        WMETR_AirDen=f"dens_{height}m",
    )


meter = table(
    "plant_data.csv.gz",
    "time_utc",
    MMTR_SupWh="net_energy_kwh",
    IAVL_DnWh="availability_kwh",
    IAVL_ExtPwrDnWh="curtailment_kwh",
)
plant = PlantData(
    analysis_type="MonteCarloAEP",
    metadata={
        "latitude": 48.452,
        "longitude": 5.588,
        "capacity": 8.2,
        "reanalysis": {"merra2": {"frequency": "h"}, "era5": {"frequency": "h"}},
    },
    meter=meter[["time", "MMTR_SupWh"]],
    curtail=meter.drop(columns="MMTR_SupWh"),
    reanalysis={"merra2": reanalysis("merra2", 50), "era5": reanalysis("era5", 100)},
)
analysis = MonteCarloAEP(plant, reanalysis_products=["merra2", "era5"])
started = time.perf_counter()
analysis.run(num_sim=2000, progress_bar=False)
print(time.perf_counter() - started, analysis.results.aep_GWh.mean())
