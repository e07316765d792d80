"""A small invented file in each vendor's layout. Each holds the same wind, in its own way:
4.4704, 8.9408 and 2.2352 m/s (10, 20 and 5 mph), or those rounded, in three periods."""

from dataclasses import dataclass


@dataclass
class Sample:
    text: str
    separator: str
    channel: str
    height_m: float | None
    first_utc: str
    step_s: int
    station: str
    position: tuple = (None, None)
    speeds: tuple = (4.5, 8.9, 2.2)


MPH = (4.4704, 8.9408, 2.2352)

SYMPHONIEPRO = """NRG Systems SymphoniePRO Desktop Application
Site Number:\t004711
Data Type:\tMeasurements
Site Description:\tRidge
Latitude:\t45.5
Longitude:\t-100.25
Elevation:\t1000
Time Zone:\tUTC-6:00
Site Units:\tImperial

Channel:\t1
Description:\tCup
Bearing:\t200.00

Channel:\t4
Description:\tVertical prop

Channel:\t100
Description:\tSolar Zenith Angle

Data
Timestamp\tCh1_Anem_200.00ft_S_Avg_mph\tCh1_Anem_200.00ft_S_SD_mph\tCh2_Anem___Avg_m/s\t\
Ch4_Analog_9.00ft_N_Avg_m/s\tCh15_Analog_10.00ft_N_Avg_F\tCh100_Calculated___Avg_Degrees
2021-06-01 00:00:00\t10.0\t1.0\t3.0\t0.1\t50.0\t99.5
2021-06-01 00:10:00\t20.0\t1.0\t3.0\t0.1\t50.0\t99.5
2021-06-01 00:20:00\t5.0\t1.0\t3.0\t0.1\t50.0\t99.5
"""
SDR = """SDR\t7.03.15

-----Site Information-----
Site #\t0012
Site Desc\t
Site Elevation\t300
Latitude\tS 033° 30.000'
Longitude\tE 018° 15.000'
Time offset (hrs)\t5.5

Channel #\t1
Description\tNRG #40 Anem. mph
Height\t100  ft
Units\tmph

Channel #\t7
Description\t#200P Wind Vane
Height\t30   m
Units\tdeg

Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH1Min\tCH7Avg\tCH7SD\tCH7Max\tCH7Min
21/06/2021 00:00:00\t10.0\t1.0\t25.0\t1.0\t270\t5\t0\t0
21/06/2021 00:10:00\t20.0\t1.0\t25.0\t1.0\t270\t5\t0\t0
21/06/2021 00:20:00\t5.0\t1.0\t25.0\t1.0\t270\t5\t0\t0
"""
TOA5 = """"TOA5","CR300","CR300","77","OS.10","CPU:mast.CR300","1","Ten"
"TIMESTAMP","RECORD","WS_60m_WVc(1)","WS_60m_WVc(2)","WS_60m_WVc(3)","Cup_40m","WS_60m_TMx","PTemp_C"
"TS","RN","meters/second","Deg","Deg","m/s","m/s","Deg C"
"","","WVc","WVc","WVc","Max","TMx","Smp"
"2021-06-01 00:10:00",1,4.5,270,5.5,"NAN","2021-06-01 00:03:00",20.5
"2021-06-01 00:20:00",2,8.9,270,5.5,12.5,"2021-06-01 00:13:00",20.5
"2021-06-01 00:30:00",3,2.2,270,5.5,12.5,"2021-06-01 00:23:00",20.5
"""
WINDOGRAPHER = """Created 1/2/2022 9:00 by Windographer 3.3.10

Latitude = S 12.500000
Longitude = W 45.250000
Elevation = 100 ft
Calm threshold = 0 mph

Time stamps indicate the middle of the time step.

Date/Time\tSpeed 50 m A\tDirection 48 m
6/21/2021 00:05\t10.0\t270
6/21/2021 00:15\t20.0\t9999
6/21/2021 00:25\t5.0\t270
"""
AMMONIT = """Date/time,Top;wind_speed;Avg,Top;wind_speed;StdDev,Vane;wind_direction;Avg,C1;Avg
2021-06-01 00:00:00,4.5,0.5,270.5,90
2021-06-01 00:10:00,8.9,0.5,---,180
2021-06-01 00:20:00,2.2,0.5,270.5,45

[System]
serial=D1234
name=Ridge
timezone=UTC+02:00
latitude=52.5
longitude=13.25
[Evaluation]
stat_interval=10 min
[Top;wind_speed]
statistics=Avg;StdDev;
unit=m/s
sensor_height=101.5
"""
WINDCUBE = """HeaderSize=4
ID System=WLS7-1
GPS Location=Lat:12.500000S, Long:45.250000W
timezone=UTC+1
Timestamp (end of interval)\tInt Temp (°C)\t80m Wind Speed (m/s)\t80m Wind Direction (°)\t\
80m Z-wind (m/s)\t80m Data Availability (%)\t\t120m Wind Speed (m/s)
2021/06/01 00:10\t25.0\t4.5\t270.0\t0.1\t100\t\tNaN
2021/06/01 00:20\t25.0\t8.9\t270.0\t0.1\t12\t\t9.5
2021/06/01 00:30\t25.0\t2.2\t270.0\t0.1\t79\t\t3.5
"""
WINDCUBE_FIRST = """HeaderLength=3
ID System=WLS7-2
GPS Localisation=51°30'00.00"N 9°15'00.00"E 100.0m
Altitudes(m)=\t40\t90
Date\tTm\tVhm1\tAzim1\tum1\tAvail.1\t\tVhm2\tdVh2\tAzim2\tAvail.2
01/06/2021 00:10:00\t5.5\t3.0\t270.0\t0.1\t100.00\t\t4.5\t0.5\t270.0\t100.00
01/06/2021 00:20:00\t5.5\t3.0\t270.0\t0.1\t100.00\t\t8.9\t0.5\t270.0\t100.00
01/06/2021 00:30:00\t5.5\t3.0\t270.0\t0.1\t100.00\t\t2.2\t0.5\t270.0\t100.00
"""
ZX = """CSV Converter: v1,Unit: 99,Time sync: UTC +2 hrs,Time stamps indicate the end of the period
Reference,Time and Date,GPS,Met Wind Speed (m/s),Horizontal Wind Speed (m/s) at 120m,\
Vertical Wind Speed (m/s) at 120m,Wind Direction (deg) at 120m
1,01/06/2021 00:10:00,55.50000 -3.25000,2.0,4.5,0.1,270.0
2,01/06/2021 00:20:00,#N/A,2.0,8.9,0.1,9998
3,01/06/2021 00:30:00,55.50000 -3.25000,2.0,2.2,0.1,9999
"""
SMHI = """Stationsnamn;Klimatnummer;Mäthöjd (meter över marken)
Näset;12345;12.0

Parameternamn;Beskrivning;Enhet
Vindhastighet;medelvärde 10 min, 1 gång/tim;metre per second

Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);Latitud (decimalgrader);\
Longitud (decimalgrader)
1990-01-01 00:00:00;2021-12-31 23:59:59;5.0;57.5;18.25

Datum;Tid (UTC);Vindriktning;Kvalitet;Vindhastighet;Kvalitet;;Tidsutsnitt:
2021-06-01;01:00:00;270.0;G;4.5;G;;En anteckning
2021-06-01;02:00:00;360.0;G;8.9;Y
2021-06-01;03:00:00;270.0;G;2.2;G
;;;;;;;Ännu en anteckning
"""
DWD = """STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor
   42;199906010010;    3;   4.5; 270;eor
   42;199906010020;    3;   8.9;-999;eor
   42;199906010030;    3;   2.2; 990;eor
"""
JMA = """ダウンロードした時刻：2022/01/01 00:00:00

,,,,岬,岬,岬,岬,岬
年,月,日,時,風速(m/s),風速(m/s),風速(m/s),風速(m/s),風速(m/s)
,,,,,,風向,風向,
,,,,,品質情報,,品質情報,均質番号
2021,5,31,23,4.5,8,西南西,8,1
2021,5,31,24,8.9,2,北,8,1
2021,6,1,1,2.2,8,静穏,8,1
"""
KNMI = """# STN         LON(east)   LAT(north)  ALT(m)      NAME
# 901         5.250       52.500      -3.30       Den Polder
# STN,YYYYMMDD,   HH,   DD,   FH,   FF,   FX,    T,    P
  901,20210531,   23,  270,   45,   10,  120,  -15,10132
  901,20210531,   24,  990,   89,   10,  120,     ,10132
  901,20210601,    1,    0,   22,   10,  120,    5,10132
"""
KNMI_POTENTIAL = """POTENTIAL WIND STATION  902    Toren
MOST RECENT COORDINATES  X :     155000; Y :     463000
UP  = POTENTIAL WIND SPEED IN 0.1 M/S

  DATE,TIME, DD,QDD, UP,QUP
20210531,23,270,  0, 45,  0
20210531,24,  0,  0, 89,100
20210601,01,270,  0, 22,  0
20210601,02,  0,  7,  0,  7
"""
NASA_POWER = """-BEGIN HEADER-
NASA/POWER Source Native Resolution Hourly Data
Dates (month/day/year): 06/01/2021 through 06/01/2021 in LST
Location: Latitude  45.5   Longitude -100.25
Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 500.5 meters
WS50M     MERRA-2 Wind Speed at 50 Meters (mph)
PS        MERRA-2 Surface Pressure (kPa)
-END HEADER-
YEAR,MO,DY,HR,WS50M,PS
2021,6,1,0,10.0,95.5
2021,6,1,1,20.0,95.5
2021,6,1,2,5.0,95.5
2021,6,1,3,-999,-999
"""
OPEN_METEO = """latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
57.5,18.25,12.0,7200,Europe/Stockholm,CEST

time,windspeed_100m (mp/h),wind_speed_850hPa (mp/h),wind_gusts_10m (mp/h),temperature_2m (°F)
2021-01-01T00:00,10.0,30.0,25.0,50.0
2021-01-01T01:00,20.0,30.0,25.0,50.0
2021-01-01T02:00,5.0,30.0,25.0,50.0

time,wind_speed_10m_max (mp/h)
2021-01-01,40.0
"""

# fmt: off
SAMPLES = {
    "symphoniepro": Sample(SYMPHONIEPRO, "\t", "Ch1_Anem_200.00ft_S_Avg_mph", 60.96,
                           "2021-06-01 06:00", 600, "004711", (45.5, -100.25), MPH),
    "sdr": Sample(SDR, "\t", "CH1Avg", 30.48, "2021-06-20 18:30", 600, "0012", (-33.5, 18.25), MPH),
    "toa5": Sample(TOA5, ",", "WS_60m_WVc(1)", 60, "2021-06-01 00:00", 600, "CR300_77"),
    "windographer": Sample(WINDOGRAPHER, "\t", "Speed 50 m A", 50, "2021-06-21 00:00", 600, "data",
                           (-12.5, -45.25), MPH),
    "ammonit": Sample(AMMONIT, ",", "Top;wind_speed;Avg", 101.5, "2021-05-31 22:00", 600, "D1234",
                      (52.5, 13.25)),
    "windcube": Sample(WINDCUBE, "\t", "80m Wind Speed (m/s)", 80, "2021-05-31 23:00", 600,
                       "WLS7-1", (-12.5, -45.25)),
    "first windcube": Sample(WINDCUBE_FIRST, "\t", "Vhm2", 90, "2021-06-01 00:00", 600, "WLS7-2",
                             (51.5, 9.25)),
    "zx": Sample(ZX, ",", "Horizontal Wind Speed (m/s) at 120m", 120, "2021-05-31 22:00", 600,
                 "ZX99", (55.5, -3.25)),
    "smhi": Sample(SMHI, ";", "Vindhastighet", 12, "2021-06-01 01:00", 3600, "12345",
                   (57.5, 18.25)),
    "dwd": Sample(DWD, ";", "FF_10", None, "1999-05-31 23:00", 600, "42"),
    "jma": Sample(JMA, ",", "風速(m/s)", None, "2021-05-31 13:00", 3600, "岬"),
    "knmi": Sample(KNMI, ",", "FH", 10, "2021-05-31 22:00", 3600, "901", (52.5, 5.25)),
    # The origin of the Dutch grid is at 52.1552 N, 5.3872 E.
    "knmi potential": Sample(KNMI_POTENTIAL, ",", "UP", 10, "2021-05-31 22:00", 3600, "902",
                             (52.1552, 5.3872)),
    "nasa power": Sample(NASA_POWER, ",", "WS50M", 50, "2021-06-01 07:00", 3600,
                         "nasapower_45.500N_100.250W", (45.5, -100.25), MPH),
    "open-meteo": Sample(OPEN_METEO, ",", "windspeed_100m", 100, "2020-12-31 22:00", 3600,
                         "openmeteo_57.500N_18.250E", (57.5, 18.25), MPH),
}
# fmt: on
