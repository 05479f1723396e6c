"""Small flatfiles of each kind, with values that are easy to work out."""

G = 980.665

PEER_HEADINGS = (
    "Result ID, Spectral Ordinate, Record Sequence Number, Mean Squared Error, Scale Factor, "
    "Tp-Pulse Period (sec), 5-75% Duration (sec), 5-95% Duration (sec), Arias Intensity (m/sec), "
    "Earthquake Name, Year, Station Name, Magnitude, Mechanism, Rjb (km), Rrup (km), "
    "Vs30 (m/sec), Lowest Useable Frequency (Hz), Initial-search Scale Factor, "
    "Horizontal-1 Acc. Filename, Horizontal-2 Acc. Filename, Vertical Acc. Filename"
)


def peer_report(ordinate="RotD100", damping=0.05):
    """Two records, scaled by 2 and by 4."""
    return f"""
 PEER Ground Motion Database, Time Series Search Report -- NGA-West2 -- 2024-01-01

 -- Summary of PEER Ground Motion Database Search Criteria --
Record Sequence Number:,
Damping Ratio:, {damping}
Component:, {ordinate}

 -- Summary of Metadata of Selected Records --
{PEER_HEADINGS}
1, {ordinate}, 7, 0.1, 2.0, -, 5.5, 12.5, 1.5, "Town_ Land", 1990, "Array #1", 6.5, \
Reverse Oblique, 0.0, 4.5, 760.5, 0.125, 2.1, RSN7_TOWN_A000.AT2, RSN7_TOWN_A090.AT2 , ----
2, {ordinate}, 71, 0.2, 4.0, 1.5, 6.5, 20.5, 0.5, "Lake-02", 1999, "Array #2", 7.25, \
strike slip, 30.5, 31.5, -999, 0.25, 4.2, RSN71_LAKE_B000.AT2, RSN71_LAKE_B090.AT2 , ----

 These records are UNSCALED, AS RECORDED

 -- Scaled Spectra used in Search & Scaling --
Period (sec),Target pSa (g),RSN-71 {ordinate} pSa (g),RSN-7 {ordinate} pSa (g)
0.1,0.9,0.52,1.0
1.0,0.45,0.26,0.5

 -- Unscaled Horizontal & Vertical Spectra, as recorded --
Period (sec),RSN-7 Horizontal-1 pSa (g),RSN-7 Horizontal-2 pSa (g),RSN-7 Vertical pSa (g),\
RSN-71 Horizontal-1 pSa (g),RSN-71 Horizontal-2 pSa (g),RSN-71 Vertical pSa (g)
0.1,0.3,0.4,,0.05,0.12,0.01
1.0,0.15,0.2,,0.025,0.06,0.02
"""


GMPROCESS = """\
EarthquakeId,EarthquakeTime,EarthquakeMagnitude,EarthquakeMagnitudeType,Network,StationCode,\
StationID,StationLatitude,StationLongitude,EpicentralDistance,HypocentralDistance,RuptureDistance,\
JoynerBooreDistance,H1Lowpass,H1Highpass,H2Lowpass,H2Highpass,ZHighpass,PGA,PGV,Arias,\
Duration(5-95),"SA(T=1.0000, D=0.050)","PSA(T=1.0000, D=0.050)","PSA(T=1.0000, D=0.100)"
xx00000001,2020-02-03T04:05:06.500000Z,6.4,mww,XX,ONE,XX.ONE.--.HN,35.123456,-117.5,10.5,12.5,9.5,\
0,30,0.1,25,0.2,0.4,10,8.5,0.5,11.5,5.1,5,4
xx00000002,2020-02-04T00:00:01.000000Z,4.1,ml,XX,ONE,XX.ONE.10.HN,35.123456,-117.5,20.5,22.5,,\
,30,0.4,35,0.3,0.4,1,0.5,0.01,9.5,0.51,0.5,0.4
"""

ESM_SERVICE = """\
esm_event_id;event_time;fm_type_code;ml;mw;network_code;station_code;location_code;channel_code;\
preferred_vs30_m_s;vs30_m_s;epi_dist;hyp_dist;jb_dist;u_hp;v_hp;rotd50_pga;rotd50_t0_200
XX-2020-0001;2020-01-01T03:04:05;NF;5.5;5.8;XX;ST1;00;HN;400;;11;15;9;0.1;0.2;100;250
XX-2020-0002;2020-01-02T03:04:05;TF;4.5;;XX;ST2;;HG;800;810;12;16;;0.4;0.4;20;45.5
"""

OWN = """\
RECID,EVID,STID,MO,MTYPE,MW,REPI,RHYPO,RJB,RRUP,VS30,HIGHPASS,LOWPASS,TMAX,FMIN,PGA,PGV,D5_95,\
COMPONENT,T0_200,T1_000
A.1,E1,001,6.5,Mw,6.5,10,14,0,3.5,800,0.1,30,8,0.125,300,25,12,rotd50,700,200
B.1,E1,B,6.5,Mw,6.5,40,41,,,,0.2,30,4,0.25,80,6,20,rotd50,190,50
"""
