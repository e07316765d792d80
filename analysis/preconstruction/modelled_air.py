"""Move a reanalysis node's air from the model's smoothed ground to the site's."""

from dataclasses import replace

from windyield.analysis import air
from windyield.analysis.channels import Channel, with_quantity
from windyield.analysis.limitations import limitation
from windyield.analysis.wind.statistics import Measurements
from windyield.common.wording import num

# A smaller difference is within what the mean pressure can tell, and 0.5% of the density.
_LEAST_RISE_M = 50


def with_air_at(node: Measurements, ground_m: float | None) -> Measurements:
    """Return a node's records with the pressure, temperature and density of ground at a level.

    The node's own ground is that which its mean pressure has in the standard atmosphere, or else
    its stated elevation. Files often state the real ground's, and not the model's.
    """
    modelled_m = node.elevation_m
    if barometers := with_quantity(node.channels, "pressure"):
        barometer = max(barometers, key=lambda each: each.values.size)
        altitude_m = air.standard_altitude_m(float(barometer.values.mean()))
        modelled_m = altitude_m - (barometer.height_m or 0)
    if ground_m is None or modelled_m is None or abs(ground_m - modelled_m) < _LEAST_RISE_M:
        return node
    rise_m = ground_m - modelled_m
    pressure_share = air.standard_pressure_hpa(ground_m) / air.standard_pressure_hpa(modelled_m)
    density_share = air.standard_density(ground_m) / air.standard_density(modelled_m)

    def moved(channel: Channel) -> Channel:
        if channel.quantity == "temperature":
            return replace(channel, values=air.temperature_above(channel.values, rise_m))
        share = {"pressure": pressure_share, "density": density_share}.get(channel.quantity)
        return replace(channel, values=channel.values * share) if share else channel

    channels = [moved(each) for each in node.channels]
    if all(new is old for new, old in zip(channels, node.channels, strict=True)):
        return node
    note = limitation("modelled-air", modelled=num(round(modelled_m, -1)), ground=num(ground_m))
    return replace(node, channels=channels, limitations=(*node.limitations, note))
