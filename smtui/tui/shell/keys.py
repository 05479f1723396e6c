"""The one table of key bindings. It drives the keyboard, the footer, the help and the palette."""

from dataclasses import dataclass

STUDIES_PLACE = "Analyses"

_NAMES = {
    "escape": "Esc",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "shift+tab": "Shift-Tab",
    "ctrl+c": "Ctrl-C",
}


@dataclass(frozen=True)
class Key:
    """`place` names a part of the app: a widget or screen lists its own in `PLACES`.

    `keys` are characters, or Textual's names for other keys, with spaces between. `action` calls
    that widget's `action_` method. A key with a `hint` shows in the footer, as space allows.
    """

    place: str
    keys: str
    action: str
    title: str
    hint: str = ""
    while_typing: bool = False  # a character that acts even in a text box
    shown_as: str = ""  # in the footer, where one hint speaks for a few keys

    @property
    def labels(self) -> list[str]:
        return [_NAMES.get(k, k.capitalize() if len(k) > 1 else k) for k in self.keys.split()]

    @property
    def badge(self) -> str:
        return self.shown_as or self.labels[0]


EVERYWHERE = "Everywhere"

# fmt: off
KEYS: tuple[Key, ...] = (
    Key("Catalog", "/", "query", "Type a query", "query"),
    Key("Catalog", "f", "form", "Filter with the SMCAT form", "form"),
    Key("Catalog", "enter", "record", "Open the record, full screen", "record"),
    Key("Catalog", "e", "export", "Export the marked rows, else the selection", "export"),
    Key("Catalog", "a", "analysis", "Analyse the selection", "analyse"),
    Key("Catalog", "s", "sort", "Sort by this column: up, down, then file order", "sort"),
    Key("Catalog", "c", "columns", "Choose the columns", "columns"),
    Key("Catalog", "space", "mark", "Mark or unmark this row", "mark"),
    Key("Catalog", "u", "unmark", "Unmark every row"),
    Key("Catalog", "x", "clear", "Clear the query", "clear"),
    Key("Catalog", "m", "modify", "Process the record in the MODIFY panel", "modify"),
    Key("Catalog", "o", "open", "Open another source", "open"),
    Key("Catalog", "i", "import", "Import files into a database", "import"),
    Key("Catalog", "v", "preview", "Turn the preview on or off", "preview"),
    Key("Catalog", "y", "copy", "Copy the command line for this view"),

    Key("Tables", "down j", "move(1)", "Next row"),
    Key("Tables", "up k", "move(-1)", "Previous row"),
    Key("Tables", "right l", "shift(1)", "Next column"),
    Key("Tables", "left h", "shift(-1)", "Previous column"),
    Key("Tables", "pagedown", "page(1)", "Next page"),
    Key("Tables", "pageup", "page(-1)", "Previous page"),
    Key("Tables", "g home", "jump(0)", "First row"),
    Key("Tables", "G end", "jump(-1)", "Last row"),
    Key("Tables", "0", "edge(0)", "First column"),
    Key("Tables", "$", "edge(-1)", "Last column"),

    Key("Query line", "enter", "apply", "Apply the query", "apply"),
    Key("Query line", "tab", "complete", "Complete a name or a value", "complete"),
    Key("Query line", "up", "recall(-1)", "An earlier query", "history"),
    Key("Query line", "down", "recall(1)", "A later query"),
    Key("Query line", "escape", "leave", "Leave the query as it was", "back"),

    Key("SMCAT form", "enter", "apply", "Apply the filter", "apply"),
    Key("SMCAT form", "space", "pick", "Pick from the values present", "pick values", True),
    Key("SMCAT form", "right", "across(1)", "The box to the right"),
    Key("SMCAT form", "left", "across(-1)", "The box to the left"),

    Key("Record charts", "+ =", "zoom(0.5)", "Zoom in", "zoom", shown_as="+/-"),
    Key("Record charts", "- _", "zoom(2)", "Zoom out"),
    Key("Record charts", "right l", "cursor(1)", "Read-out cursor right", "read", shown_as="h/l"),
    Key("Record charts", "left h", "cursor(-1)", "Read-out cursor left"),
    Key("Record charts", "L ] pagedown", "pan(0.25)", "Pan right", "pan", shown_as="H/L"),
    Key("Record charts", "H [ pageup", "pan(-0.25)", "Pan left"),
    Key("Record charts", ".", "nudge(1)", "Cursor on by one sample"),
    Key("Record charts", ",", "nudge(-1)", "Cursor back by one sample"),
    Key("Record charts", "P", "peak", "Cursor to the peak"),
    Key("Record charts", "0 home", "whole", "Show the whole, with no cursor"),
    Key("Traces", "a", "motion('A')", "Show acceleration"),
    Key("Traces", "v", "motion('V')", "Show velocity", "motion", shown_as="a/v/d"),
    Key("Traces", "d", "motion('D')", "Show displacement"),
    Key("Traces", "s", "scale", "One scale for all components, or one each"),
    Key("Spectra", "t", "turn('kind')", "The next type of spectrum", "type"),
    Key("Spectra", "s", "settings", "Set the periods, damping or frequencies", "settings"),
    Key("Spectra", "o", "overlay", "Overlay the marked rows, or not", "overlay"),
    Key("Fourier spectra", "r", "turn('smooth')", "The next smoothing, or raw", "smoothing"),
    Key("Fourier spectra", "K", "model", "Lay the Kamchatka model over it", "Kamchatka"),
    Key("Record", "c", "component", "Each component alone, then all", "component"),
    Key("Record", "n down j", "move(1)", "Next record", "record", shown_as="n/p"),
    Key("Record", "p up k", "move(-1)", "Previous record"),
    Key("Record", "tab", "next_tab(1)", "Next tab"),
    Key("Record", "shift+tab", "next_tab(-1)", "Previous tab"),
    Key("Record", "1", "tab('traces')", "Traces on one time axis"),
    Key("Record", "2", "tab('avd')", "Acceleration, velocity and displacement"),
    Key("Record", "3", "tab('fourier')", "Fourier spectra, H/V and spectrogram"),
    Key("Record", "4", "tab('response')", "Response spectra and RotD"),
    Key("Record", "5", "tab('husid')", "Husid curve"),
    Key("Record", "6", "tab('particle')", "Particle motion"),
    Key("Record", "7", "tab('measures')", "Intensity measures"),
    Key("Record", "8", "tab('soil')", "Soil column of the station"),
    Key("Record", "9", "tab('attributes')", "All attributes, and the history"),
    Key("Record", "space", "mark", "Mark or unmark this row"),
    Key("Record", "e", "export", "Export these components, or this spectrum", "export"),
    Key("Record", "w", "save", "Save the chart as an image", "image"),
    Key("Record", "m", "modify", "Process the record in the MODIFY panel", "modify"),
    Key("Record", "y", "copy", "Copy the command line for this view", "command"),

    Key("MODIFY panel", "enter", "apply", "Export the result, or store it as new rows", "apply"),
    Key("MODIFY panel", "v", "view", "Compare another motion or spectrum", "view", True),
    Key("MODIFY panel", "c", "component", "The next component", "component", True),
    Key("MODIFY panel", "x", "clear", "Clear every step", "clear", True),
    Key("MODIFY panel", "w", "save", "Save the chart as an image", "image", True),
    Key("MODIFY panel", "y", "copy", "Copy the command line for these steps", "command", True),
    Key("MODIFY panel", "?", "app.help", "Help: keys, queries and attributes", "help", True),
    Key("MODIFY panel", ":", "app.palette", "Find any action by name", "", True),
    Key("MODIFY panel", "!", "app.notes", "Read the notes and errors so far", "", True),

    Key("Menu of analyses", "enter", "open", "Open this analysis", "open"),
    Key("Menu of analyses", "down j", "move(1)", "Next analysis"),
    Key("Menu of analyses", "up k", "move(-1)", "Previous analysis"),
    Key("Analyses", "1", "study('summary')", "Summary: events, stations and components"),
    Key("Analyses", "2", "study('histograms')", "Histograms: distance, magnitude, peak, soil"),
    Key("Analyses", "3", "study('map')", "Map: epicentres and stations"),
    Key("Analyses", "4", "study('scatter')", "Scatter: one attribute against another"),
    Key("Analyses", "5", "study('correlations')", "Correlations: each pair of attributes"),
    Key("Analyses", "6", "study('linear')", "Linear fit: any terms and categories"),
    Key("Analyses", "7", "study('joyner-boore')", "Joyner-Boore fit: attenuation, in two stages"),
    Key("Analyses", "8", "study('kamchatka-fit')", "Kamchatka fit: spectra by magnitude and site"),
    Key("Analyses", "9", "study('chernov-fit')", "Chernov fit: spectra on soft and hard soil"),
    Key("Analyses", "K", "study('kamchatka')", "Kamchatka model: the published spectrum"),
    Key("Analyses", "C", "study('chernov')", "Chernov model: the published decay"),
    Key("Analyses", "m", "study('match')", "Match a target: choose and scale a suite of records"),
    Key("An analysis", "s", "settings", "Change the settings", "settings"),
    Key("An analysis", "tab", "flip", "Go between the chart and the numbers", "numbers"),
    Key("An analysis", "e", "export", "Export the numbers, or a matched suite", "export"),
    Key("An analysis", "w", "save", "Save the chart as an image", "image"),
    Key("An analysis", "y", "copy", "Copy the command line for this view", "command"),
    Key("Histograms", "enter", "filter", "Keep only the rows of this bar", "filter"),
    Key("Histograms", "right l", "bar(1)", "Next bar"),
    Key("Histograms", "left h", "bar(-1)", "Previous bar"),
    Key("Histograms", "down j", "turn(1)", "Next histogram"),
    Key("Histograms", "up k", "turn(-1)", "Previous histogram"),
    Key("Map", "enter", "filter", "Keep only the rows whose place is in view", "filter"),
    Key("Map", "+ =", "zoom(1)", "Zoom in"),
    Key("Map", "- _", "zoom(-1)", "Zoom out"),
    Key("Map", "0", "whole", "Show every place"),
    Key("Map", "right l", "pan(1, 0)", "Pan east"),
    Key("Map", "left h", "pan(-1, 0)", "Pan west"),
    Key("Map", "up k", "pan(0, 1)", "Pan north"),
    Key("Map", "down j", "pan(0, -1)", "Pan south"),

    Key("Dialogs", "enter", "submit", "Do it", "run"),
    Key("Boxes", "tab down", "step(1)", "Next box", "next"),
    Key("Boxes", "shift+tab up", "step(-1)", "Previous box"),
    Key("Choices", "right l space", "turn(1)", "Next choice", "change"),
    Key("Choices", "left h", "turn(-1)", "Previous choice"),
    Key("File names", "tab", "complete", "Complete the name of a file"),

    Key("Lists", "enter", "accept", "Take the choice", "done"),
    Key("Lists", "down", "move(1)", "Next item"),
    Key("Lists", "up", "move(-1)", "Previous item"),
    Key("Lists", "pagedown", "move(10)", "Ten items on"),
    Key("Lists", "pageup", "move(-10)", "Ten items back"),
    Key("Tick lists", "space", "tick", "Tick or untick this item", "tick", True),

    Key("Pages", "down j", "scroll(1)", "Down a line", "scroll"),
    Key("Pages", "up k", "scroll(-1)", "Up a line"),
    Key("Pages", "pagedown space", "page(1)", "Down a page", "page"),
    Key("Pages", "pageup b", "page(-1)", "Up a page"),
    Key("Pages", "g home", "page(-1000000)", "To the top"),
    Key("Pages", "G end", "page(1000000)", "To the end"),

    Key(EVERYWHERE, "escape", "back", "Go back, or cancel the work in hand", "back"),
    Key(EVERYWHERE, "? f1", "help", "Help: keys, queries and attributes", "help"),
    Key(EVERYWHERE, ":", "palette", "Find any action by name"),
    Key(EVERYWHERE, "!", "notes", "Read the notes and errors so far"),
    Key(EVERYWHERE, "q ctrl+c", "quit", "Quit", "quit"),
)
# fmt: on


def keys_of(place: str) -> list[Key]:
    return [key for key in KEYS if key.place == place]
