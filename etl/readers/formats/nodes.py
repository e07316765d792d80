"""Station ids for places in a reanalysis."""


def node_id(product: str, lat: float, lon: float, prefix: str | None = None) -> str:
    """An id such as merra2_57.500N_18.125E, the same in every file that holds the node."""
    lat, lon = round(lat, 3), round(lon, 3)
    north, east = "N" if lat >= 0 else "S", "E" if lon >= 0 else "W"
    prefix = prefix or "".join(filter(str.isalnum, product.lower()))
    return f"{prefix}_{abs(lat):.3f}{north}_{abs(lon):.3f}{east}"
