import json
import zipfile

import pytest

from support import format_samples as samples
from support.formats import read_path, read_text
from support.web_server import open_meteo_reply, power_reply
from windyield.common.errors import InputError

PLACE = {"latitude": "57.5", "longitude": "18.25"}


def test_knmi_tenths_calms_and_variable_directions(tmp_path):
    read = read_text(tmp_path, samples.KNMI)
    first = {channel.name: list(values.values()) for channel, values in read.series.items()}
    assert first == {
        "FH": [4.5, 8.9, 2.2],
        "FX": [12, 12, 12],
        "DD": [270],
        "T": [-1.5, 0.5],
        "P": [1013.2] * 3,
    }
    assert read.channel("FX").sensor == "FH"
    assert read.reading.stations[0].name == "Den Polder"


def test_knmi_stations_in_one_file_stay_apart(tmp_path):
    text = samples.KNMI + "  902,20210531,   23,   90,   70,   10,  120,   15,10132\n"
    assert read_text(tmp_path, text).values("FH", "902") == {"2021-05-31 22:00": 7}
    with pytest.raises(InputError, match=r"2 stations.*Leave out --station"):
        read_text(tmp_path, text, station="one")


def test_knmi_days(tmp_path):
    read = read_text(tmp_path, "# STN,YYYYMMDD,FG\n901,20210531,45\n901,20210601,50\n")
    assert read.values("FG") == {"2021-05-31 00:00": 4.5, "2021-06-01 00:00": 5}
    assert read.steps_s == {86400}


def test_a_calm_has_a_speed_and_no_direction(tmp_path):
    read = read_text(tmp_path, samples.SMHI.replace("270.0;G;2.2", "0.0;G;0.0"))
    assert list(read.values("Vindhastighet").values()) == [4.5, 8.9, 0]
    assert list(read.values("Vindriktning").values()) == [270, 360]


DWD_HOURS = "STATIONS_ID;MESS_DATUM;QN_3;F;D;eor\n" + "".join(
    f"42;{stamp};10;{speed};270;eor\n"
    for stamp, speed in [(2003083112, 4.5), (2003083113, -999), (2003090112, 8.9)]
)
DWD_METADATA = {
    "Parameter_ff_stunde": "Stations_ID;Von_Datum;Bis_Datum;Parameter;Zusatz-Info;eor;\n"
    "42;20030901;20240101;F;Stundenwerte in UTC;eor;\n"
    "42;19900101;20030831;F;Stundenwerte in MEZ;eor;\nLegende: für später\n",
    "Geographie": "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;Stationsname\n"
    "42;100.00;51.5000;10.2500;19900101;Höhe\n",
    "Geraete_Windgeschwindigkeit": "Stations_ID;Geberhoehe ueber Grund [m];Von_Datum;eor;\n"
    "42;10;19900101;eor;\n42;12;20000101;eor;\n",
}


def test_dwd_changes_its_clock_where_its_metadata_says(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("produkt_ff_stunde_19900101_20231231_00042.txt", DWD_HOURS)
        for topic, text in DWD_METADATA.items():
            archive.writestr(f"Metadaten_{topic}_00042.txt", text.encode("latin-1"))
    read = read_path(tmp_path / "a.zip")
    assert read.values("F") == {"2003-08-31 10:00": 4.5, "2003-09-01 11:00": 8.9}
    assert read.channel("F").height_m == 12
    assert read.says("stood at 10 to 12 m")
    assert (read.reading.stations[0].name, read.reading.stations[0].latitude) == ("Höhe", 51.5)


def test_dwd_without_metadata_says_what_it_assumes(tmp_path):
    read = read_text(tmp_path, DWD_HOURS)
    assert read.says("Metadaten")
    assert read.says("UTC was assumed")


def test_jma_as_served_has_compass_words_and_quality_codes(tmp_path):
    read = read_text(tmp_path, samples.JMA, codec="cp932")
    assert list(read.values("風向").values()) == [247.5, 0]
    assert read.reading.cleaning["start_utc"].dt.hour().to_list() == [14]


def test_jma_stations_side_by_side(tmp_path):
    text = ",岬,島\n年月日時,風速(m/s),風速(m/s)\n2021/6/1 9:00:00,4.5,7.0\n2021/6/1 10:00:00,5,8\n"
    read = read_text(tmp_path, text)
    assert read.values("風速(m/s)", "島") == {"2021-05-31 23:00": 7, "2021-06-01 00:00": 8}


@pytest.mark.parametrize(("standard", "first"), [("utc", "06-01 00:00"), ("lst", "05-31 23:00")])
def test_nasa_power_json(tmp_path, standard, first):
    query = {"start": "20210601", "end": "20210601", "parameters": "WS50M,PS", **PLACE}
    reply = power_reply(query | {"time-standard": standard}, lambda at: None if at.hour else 7.5)
    read = read_text(tmp_path, reply.body.decode())
    assert read.values("WS50M", "nasapower_57.500N_18.250E") == {f"2021-{first}": 7.5}
    assert list(read.values("PS").values()) == [1002]


def test_nasa_power_days_by_their_number(tmp_path):
    read = read_text(tmp_path, "NASA/POWER in UTC\nYEAR,DOY,WS50M\n2020,60,4.5\n2020,61,5.5\n")
    assert read.values("WS50M") == {"2020-02-29 00:00": 4.5, "2020-03-01 00:00": 5.5}


def test_nasa_power_without_wind_says_what_it_holds(tmp_path):
    with pytest.raises(InputError, match=r"no wind.*T2M"):
        read_text(tmp_path, samples.NASA_POWER.replace("WS50M", "T2M").replace("mph", "C"))


def test_open_meteo_json_for_two_places_in_its_default_unit(tmp_path):
    query = {"start_date": "2021-06-01", "end_date": "2021-06-01", **PLACE}
    replies = [
        json.loads(open_meteo_reply(query | {"latitude": lat}, lambda at, u=speed: u).body)
        for lat, speed in (("57.5", 18.0), ("58", 36.0))
    ]
    read = read_text(tmp_path, json.dumps(replies).replace("m/s", "km/h"))
    for station, speed in (("openmeteo_57.500N_18.250E", 5), ("openmeteo_58.000N_18.250E", 10)):
        assert list(read.values("wind_speed_100m", station).values()) == [speed] * 24


def test_open_meteo_csv_for_two_places_with_unix_times(tmp_path):
    text = (
        "location_id,latitude,longitude,elevation,utc_offset_seconds\n0,57,18,5,3600\n1,58,18,5,3600"
        "\n\nlocation_id,time,wind_speed_10m (kn)\n0,1622505600,10\n0,1622509200,10\n"
        "1,1622505600,3.6\n"
    )
    values = read_text(tmp_path, text).values("wind_speed_10m", "openmeteo_58.000N_18.000E")
    assert values == {"2021-06-01 00:00": 1.852}
