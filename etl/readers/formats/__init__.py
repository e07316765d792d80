"""Formats that have a layout of their own, each with `recognises` and `read`."""

from windyield.etl.readers.formats import esri_ascii, geotiff, netcdf, wasp_wtg, windpower_pow

FORMATS = (geotiff, netcdf, wasp_wtg, windpower_pow, esri_ascii)
