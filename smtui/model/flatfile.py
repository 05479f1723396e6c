"""The columns that every flatfile has under one name, beyond the attributes and the measures."""

from smtui.model.field import Field

# Groups for a flatfile's columns that keep the names which the file gave them.
AS_GIVEN = "As the file has it"  # its first alias is a name that a database can store
REPEATED = "As the file has it, and under another name too"  # a database need not store it

FLATFILE_FIELDS: dict[str, Field] = {
    field.name: field
    for field in (
        Field("MW", description="Moment magnitude"),
        Field("REPI", unit="km", description="Epicentral distance, as the flatfile gives it"),
        Field("RHYPO", unit="km", description="Hypocentral distance, as the flatfile gives it"),
        Field("RJB", unit="km", description="Distance to the rupture's surface projection"),
        Field("RRUP", unit="km", description="Closest distance to the rupture"),
        Field("HIGHPASS", unit="Hz", description="High-pass corner"),
        Field("LOWPASS", unit="Hz", description="Low-pass corner"),
        Field("TMAX", unit="s", description="Longest usable period"),
        Field("FMIN", unit="Hz", description="Lowest usable frequency"),
        Field("COMPONENT", "text", 8, description="The horizontal that the spectra are of"),
    )
}
USABLE_ABOVE_CORNER = 1.25  # FMIN over HIGHPASS
