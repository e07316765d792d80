"""py_wake's Gaussian model on Horns Rev 1, by the degree. Takes the folder of its tables."""

import sys

import numpy as np
from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
from py_wake.site import UniformWeibullSite
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

layout, rose, curve = (
    np.loadtxt(f"{sys.argv[1]}/hornsrev1-{name}.csv", delimiter=",", skiprows=1).T
    for name in ("layout", "rose", "curve")
)
site = UniformWeibullSite(rose[1] / rose[1].sum(), rose[2], rose[3], ti=0.06)
turbine = WindTurbine("V80", 80, 70, PowerCtTabular(curve[0], curve[1], "kW", curve[2]))
print(float(Niayifar_PorteAgel_2016(site, turbine)(layout[1], layout[2]).aep().sum()))
