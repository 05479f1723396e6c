"""What one file or one stored row gave to an import."""

from dataclasses import dataclass, field

from smtui.catalog.originals import Original
from smtui.importing.earthquakes import EventFile
from smtui.model.soil import Profile
from smtui.store.drafts import Draft


@dataclass
class Parcel:
    """What one file or row gave."""

    drafts: list[Draft] = field(default_factory=list)
    originals: list[Original] = field(default_factory=list)
    contents: list[bytes] = field(default_factory=list)  # theirs, where they are to be archived
    notices: list[str] = field(default_factory=list)
    failure: str = ""
    passed_over: str = ""  # why it is not a record
    refusal: str = ""  # the same as a failure, where the user named the file
    file: Original | None = None  # the file itself, if it is passed over
    described: EventFile | None = None  # the file, if it describes earthquakes or a rupture
    table: Original | None = None  # the file itself, if it is a table of attributes
    packed: bool = False  # it came out of an archive
    profiles: list[Profile] = field(default_factory=list)  # of soil
