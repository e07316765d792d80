"""Formats that have a layout of their own, each with `recognises` and `read`."""

from windyield.etl.readers.formats import (
    ammonit,
    campbell_toa5,
    dwd,
    esri_ascii,
    geotiff,
    iea_task43,
    jma,
    knmi,
    knmi_potential,
    nasa_power,
    netcdf,
    nrg_sdr,
    nrg_symphoniepro,
    open_meteo,
    smhi,
    wasp_wtg,
    windcube,
    windographer,
    windpower_pow,
    zx_lidar,
)

# The first that recognises a file reads it. Those that are no tables come first, since opening
# such a file as a table is slow or fails.
FORMATS = (
    geotiff,
    netcdf,
    wasp_wtg,
    windpower_pow,
    esri_ascii,
    iea_task43,
    nasa_power,
    open_meteo,
    knmi,
    knmi_potential,
    dwd,
    smhi,
    jma,
    nrg_symphoniepro,
    nrg_sdr,
    campbell_toa5,
    windographer,
    ammonit,
    windcube,
    zx_lidar,
)
