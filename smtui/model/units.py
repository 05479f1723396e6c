"""Units. Everything is held in cm, s and km, and converted once, by the reader."""

G = 980.665  # cm/s2

# By motion: the first letter of DATATYPE.
UNITS = {"A": "cm/s2", "V": "cm/s", "D": "cm"}
MOTIONS = {"A": "acceleration", "V": "velocity", "D": "displacement"}
PEAKS = {"A": "MAXACC", "V": "MAXVEL", "D": "MAXDISP"}
UNIT_CODES = {"A": 1, "V": 2, "D": 3}

# What results can be shown in, named by the unit of acceleration.
STORED_UNITS = "cm/s2"
OUT_UNITS = (STORED_UNITS, "g", "m/s2")
