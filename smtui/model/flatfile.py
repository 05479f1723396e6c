"""The columns that every flatfile has under one name, beyond the attributes and the measures."""

from smtui.model.field import Field
from smtui.model.screening import FLATFILE, SCREENING

# Groups for a flatfile's columns that keep the names which the file gave them.
AS_GIVEN = "As the file has it"  # its first alias is a name that a database can store
REPEATED = "As the file has it, and under another name too"  # a database need not store it

_BAND = ("HIGHPASS", "LOWPASS", "TMAX", "FMIN")
FLATFILE_FIELDS: dict[str, Field] = {
    field.name: field for field in (*FLATFILE, *(f for f in SCREENING if f.name in _BAND))
}
