"""A small invented file of each kind that a site names."""

LAYOUT = """Turbine,X (m),Y (m),Hub height (m),Rotor diameter (m),Speed ratio,Model,Power curve
T1,412000,6171000,100,90,1.02,M90,m90.wtg
T2,412450,6171000,100,90,0.98,M90,m90.wtg
T3,412900,6171500,80,90,1.00,M90,
"""
LAYOUT_IN_DEGREES = """Name;Latitude;Longitude
A;57°10'48"N;18°09'00"E
B;57,184;18,157
"""
ROSE = """Sector,Frequency (%),A (m/s),k
0,10,7.0,2.0
90,20,8.0,2.1
180,30,9.0,2.2
270,40,10.0,2.3
"""
TAB = """Ridge mast
57.18 18.15 80.0
4 1.00 0.00
10 20 30 40
4 300 200 100 100
8 400 400 400 300
12 200 300 300 400
16 100 100 200 200
"""
LIB = """Ridge<coordinates>18.15,57.18,0.0</coordinates>
2 2 2
0.000 0.030
50.0 100.0
40 60
8.0 9.0
2.0 2.2
8.6 9.7
2.0 2.2
40 60
6.5 7.3
2.0 2.2
7.6 8.6
2.1 2.3
"""
WRG = """2 1 412000 6171000 450
GridPoint   412000.0 6171000.0    20.0 80.0 8.00 2.000       400.0000  1 1000  80  200
GridPoint   412450.0 6171000.0    25.0 80.0 9.00 2.000       570.0000  1 1000  90  200
"""
