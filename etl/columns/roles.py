"""Recognise a column's role, such as time, id or energy, from its header.

Headers may be in English, Swedish or Danish.
"""

import re
from functools import lru_cache

from windyield.etl.cells.times.parts import DAY_OF_YEAR
from windyield.etl.cells.units import split_unit, texts_in_brackets, unit_names
from windyield.etl.columns.measures import SERIES_ROLES
from windyield.etl.words import (
    LONGEST_HEADER,
    name_key,
    split_words,
    starts_with_number,
    without_brackets,
)

# The positions of the columns in each role.
Roles = dict[str, list[int]]

UNIT_HEADER = r"units?(ofmeasure(ment)?)?|uom|(ma[alt]+e?)?enhe[dt]"
_NUMBER = "(id|identifier|nr|no|number|nummer|code)"
_ZONE = r"(in)?((utc|gmt|ces?t|local|lokal|lst|lt)\d*)?"
_ENERGY = "(energy|energi|produ[ck]tion|produced|producer|generat(ion|ed)|yield|export|[kmgt]wh)"
_NOT_MEASURED = (
    "(?!.*(expect|budget|forecast|estimat|potential|possible|theor|gross|brutto|reactive|import"
    "|consum|forbruk|forbrug|ytd|ltm|12m|annual|yearly|target|normal|beraknad|prognos|price|pris"
    "|m2|factor|ratio$|pct|percent|p50|p90|setpoint|std|max|min$|time|date|hours|los[st]|tab$"
    "|kinetic|virtual|solar|flag|status|code|type|unit|available|limit"
    "|prod(uction)?(power|pwr)))"
)
_SETPOINT = "(setpoint|setpkt|setpunkt|borvarde|sollwert)"
_LIMIT = f"({_SETPOINT}|limit|reference|ref$|demand|cap$|allowed)"
_NOT_A_LIMIT = (
    "(reactive|factor|speed|pitch|time|duration|los[st]|energy|std|max$|min$|potential|possible"
    "|curve|flag|status|active$)"
)
# Each pattern must match the whole header, less its unit, spaces and accents. The first wins.
_PATTERNS = {
    "commissioned": r"commission.*|(installation|installed|connection)(date|year)?|cod|idrift.*"
    r"|commercialoperations?date|drift(start|satt).*|.*nettilslutning|dateof.*connection.*",
    "decommissioned": r"(dateof)?decommission.*|.*afmeld(n?ing)|nedmonterad|avvecklad",
    "start": r"(period|interval|time(stamp)?|date|datum|obs?)?(start|begin|from|fran|fra|von)"
    rf"(tid|time|date|datum|dato)*{_ZONE}",
    "stop": rf"(period|interval|time(stamp)?|date|datum|hour|obs?)?"
    r"(stopp?|end(ing)?|to|till?|slut|bis)"
    rf"(tid|time|date|datum|dato)*{_ZONE}",
    "date": rf"(date|datum|dato|yyyymmdd){_ZONE}",
    "time": rf"{_ZONE}(valid|obs?|observation|measurement|mess)?((date|datum|dato)(and|och|og)?)?"
    rf"(time|tids?|zeit)(stamp|stampel|stempel|punkt)?{_ZONE}|utc|[ecmpl]st|ts|dt|klockslag"
    r"|klokkeslaet|kl|hhmm",
    "year": r"year|yr|yy|yyyy|ar|aar|jahr",
    "month": r"month|mo|mon|mm|manad|man|maned|maaned|monat|periode?|yyyymm|yearmonth|armanad",
    "day_of_year": DAY_OF_YEAR,
    "day": r"day|dy|dd|dag|tag",
    "hour": rf"(hour|hr|hh|timme|stunde|hora|heure|uur){_ZONE}",
    "minute": r"minute?|min|mi|mn",
    "asset_id": r"(wind)?(turbine?|asset|wtg|wec|verks?|vindkraftverk|molle|vindmolle|gsrn)"
    rf"{_NUMBER}?(gsrn)?|unit{_NUMBER}",
    "plant_id": rf"(wind|vind)?(plant|farm|park|meter|anlaggnings?|anlaegs?){_NUMBER}?",
    "unit": UNIT_HEADER,
    "station_id": rf"(stations?|stn|site|mast|node|point|gridpoint|merra2?(node|point)?){_NUMBER}?",
    "id": r"id|nr|no|nummer|number",
    "name": r"((wind)?turbine|asset|wtg|plant|station|site|node)?(name|namn|navn)|benamning",
    "make": r"make|manufacturer?|fabrikat|tillverkare|producent|oem",
    "model": r"(turbine)?(modell?|type?)(designation|betegnelse)?",
    "rated_kw": r"(turbine)?((rated|nominal|installed|nameplate)(power|capacity|effect|output)?"
    r"|capacity)|rating|kapacitet|(mark|maerke|nominell?|installerad|installeret)effekt",
    "rotor_diameter_m": r"(turbine)?(rotor)?diam(eter)?|rotor",
    "hub_height_m": r"(turbine)?hub(height)?|navhojde?",
    "height_m": r"(measurement|mat|male)?(height|hojde?)",
    "latitude": r"lat(itude?)?(deg|wgs84|n)?|breddgrad|breddegrad",
    "longitude": r"(lon|long|lng|longitude?)(deg|wgs84|e)?|langdgrad|laengdegrad",
    "x": r"(utm)?(x|e|east(ing)?|ost)((co+|ko+)rd.*|utm.*|sweref.*|rt90.*)?",
    "y": r"(utm)?(y|n|north(ing)?|nord|norr)((co+|ko+)rd.*|utm.*|sweref.*|rt90.*)?",
    "square_id": r"(grid|map|vindstat)?square(id|code)?|(kart)?ruta|karta|location|placering",
    "ground_m": r"ground(level|elevation|height)?|elev(ation)?|altitude|mark(hojd|niva)|terraen.*",
    "offshore": r"offshore|typeoflocation|typeafplacering|havsbaserad",
    "sensor": r"sensor(name)?|channel|kanal|givare|datacolumn",
    "reason": r"reason|flag(name)?|orsak|a?arsag|anledning|comment|kommentar",
    "ltm_index_pct": r".*(ltm|12m).*inde(x|ks).*|.*inde(x|ks).*(ltm|12m).*",
    "monthly_index_pct": r"(monthly|manads|maneds)?"
    r"(production|produktions|wind|vind|energy|energi)*inde(x|ks)(pct)?",
    "downtime_h": r"(total)?(downtime|hindertid|stopp?tid|still?e?stand\w*|driftstopp?"
    r"|outage|nedetid|hoursdown)(hours)?",
    "setpoint_kw": rf"(?!.*{_NOT_A_LIMIT})"
    rf"((?=.*(power|effekt|leistung|curtail|pwr|produ)).*{_LIMIT}.*"
    rf"|(active|p)?{_SETPOINT}(avg|mean)?|p(ref|set|lim(it)?)(avg|mean)?)",
    "curtailed_kwh": r".*(curtail|nedregler|begransning).*",
    "unavailable_kwh": r".*(unavailab|lost(energy|production)|(energy|production|availability"
    r"|downtime)los[st]|produktions(bortfall|tab|forlust)).*",
    "cumulative_kwh": rf"(?!.*(reactive|import|consum))(?=.*{_ENERGY})"
    r".*(cumul|[kc]umul|counter|lifetime|register).*"
    r"|meterreading|matarstallning|ma?alerstand|taellerstand",
    "energy_kwh": rf"{_NOT_MEASURED}.*{_ENERGY}.*",
    "power_kw": r"(mean|avg|average|active|net|electrical|real|medel|aktiv)*(power|effekt|output)"
    r"(output|avg|mean)?|(lv|grid)activepower|gri?dprod(uction)?(power|pwr)(avg|mean)?",
}
_COMPILED = {role: re.compile(pattern) for role, pattern in _PATTERNS.items()}
THRUST_HEADER = re.compile(
    r"(?i)(c_?t|thrust([ _]?(coef\w*\.?|curve))?([ _,]+c_?t)?)( ?[(\[](-|c_?t|1|)[)\]])?"
)
# Such a column is not the output of its period. "10 min" is a period, and SD in front a state.
_NOT_THE_MEAN = re.compile(
    r"\b(?:(?<!\d )(?<!ten )min|minimum|max|maximum|(?<=. )sd|std|stdev|stddev|deviation|median)\b"
)
_NOT_ACTUAL = re.compile(
    r"(?i)budget|forecast|expect|potential|theor|target|prognos|\bp[59]0\b|ytd|ltm"
)
_METERED = re.compile(r"net|netto|value|actual|metered|measured|delivered|sold|utfall|faktisk")
_TIMER = re.compile(r"(?<!down)(?<!life)time|duration|hours|minutes|seconds|tid$")
_FLAG = re.compile(r"flag|status|state$|active$|mode$|code$|count$|reason")
ENERGY_ROLES = ("energy_kwh", "cumulative_kwh", "downtime_h", "unavailable_kwh", "curtailed_kwh")
# The columns that can give the energy of a period, in order of preference.
OUTPUT_ROLES = ("energy_kwh", "cumulative_kwh", "power_kw")
INDEX_ROLES = ("ltm_index_pct", "monthly_index_pct")
TIME_ROLES = (
    "time",
    "date",
    "start",
    "stop",
    "year",
    "month",
    "day",
    "day_of_year",
    "hour",
    "minute",
)
# Only a status log has these. `event_columns.py` recognises them.
EVENT_ROLES = ("code", "message", "category", "severity", "duration", "transition")
ROLES = (*_PATTERNS, *SERIES_ROLES, *EVENT_ROLES, "thrust_coefficient", "status", "ignore")
ID_ROLES = ("asset_id", "id", "name", "plant_id", "station_id")
SIZE_ROLES = ("rated_kw", "rotor_diameter_m", "hub_height_m")


@lru_cache(maxsize=20_000)
def role_of(header: str) -> str | None:
    """Return the role that a header suggests, or None."""
    if len(header) > LONGEST_HEADER or starts_with_number(header):
        return None
    name, unit = split_unit(header, ["energy", "power", "duration", "length", "percent"])
    # A unit's last word may have been taken out of its brackets.
    is_cut = name.count("(") > name.count(")") or name.count("[") > name.count("]")
    key = name_key(without_brackets(header if is_cut else name)) or name_key(header)
    role = next((role for role, pattern in _COMPILED.items() if pattern.fullmatch(key)), None)
    role = _correct_by_unit(role, key, unit or "")
    if role in OUTPUT_ROLES:
        remarks = " ".join(texts_in_brackets(header))
        if _names_statistic(header) or _NOT_ACTUAL.search(remarks):
            return None
        if role == "energy_kwh" and re.search(r"(?i)[ck]umul|counter|lifetime", remarks):
            return "cumulative_kwh"
    return role


def _names_statistic(header: str) -> bool:
    """Return whether a header names a minimum, a maximum, a median or a deviation."""
    return bool(_NOT_THE_MEAN.search(" ".join(split_words(header))))


def _correct_by_unit(role: str | None, key: str, unit: str) -> str | None:
    """Correct a role by the header's unit: "Production (MW)" is a power, and not an energy."""
    if unit in unit_names("energy"):
        if role == "setpoint_kw":
            return "curtailed_kwh" if "curtail" in key else None
        if role == "downtime_h" or key == "availability":
            return "unavailable_kwh"
        return "energy_kwh" if role == "power_kw" or _METERED.fullmatch(key) else role
    if unit.endswith("W") and (role == "energy_kwh" or key in ("kw", "mw", "p")):
        return "power_kw"
    if unit in ("%", "fraction") and role in (*ENERGY_ROLES, "power_kw"):
        return None
    is_timer = unit in unit_names("duration") or (not unit and _TIMER.search(key))
    if role == "curtailed_kwh" and (is_timer or _FLAG.search(key)):
        return None
    is_stop_time = role == "stop" and unit in ("h", "min", "days")
    if is_stop_time or (role == "unavailable_kwh" and is_timer):
        return "downtime_h"
    return role


def is_power(header: str) -> bool:
    """Return whether a header names a power, and not its maximum, coefficient or density."""
    return not _names_statistic(header) and bool(
        re.search(r"(?i)(power|effekt)(?!.*(coef|koef|dens))|(?<![a-z])[km]w(?![a-z])", header)
    )
