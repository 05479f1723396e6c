"""The keys of the first screen."""

from smtui.tui.shell.keys.key import Key

# fmt: off
KEYS: tuple[Key, ...] = (
    Key("Catalog", "/", "query", "Type a query", "query"),
    Key("Catalog", "enter", "enter", "Go down into the row: its records, or the record", "record"),
    Key("Catalog", "escape", "back", "Come back up", "back"),
    Key("Catalog", "b", "level(1)", "Rows by component, record, station or earthquake", "by"),
    Key("Catalog", "B", "level(-1)", "The level before"),
    Key("Catalog", "e", "export", "Export the marked rows, else the selection", "export"),
    Key("Catalog", "a", "analysis", "Analyse the selection", "analyse"),
    Key("Catalog", "E", "edit", "Edit the cell under the cursor", "edit"),
    Key("Catalog", "f", "form", "Filter with the SMCAT form", "form"),
    Key("Catalog", "s", "sort", "Sort by this column: up, down, then file order", "sort"),
    Key("Catalog", "c", "columns", "Choose the columns", "columns"),
    Key("Catalog", "C", "usual_columns", "Go back to the usual columns"),
    Key("Catalog", "space", "mark", "Mark or unmark this row, and move on", "mark"),
    Key("Catalog", "u", "unmark", "Unmark every row"),
    Key("Catalog", "x", "clear", "Clear the query", "clear"),
    Key("Catalog", "S", "remember", "Save the marked rows, else the query, under a name"),
    Key("Catalog", "@", "recall", "List the named selections, and use one"),
    Key("Catalog", "t", "section", "Section: the earthquake's traces, by distance", "section"),
    Key("Catalog", "m", "modify", "Process the record in the MODIFY panel", "modify"),
    Key("Catalog", "D delete", "remove", "Remove the marked rows, else this one"),
    Key("Catalog", "z", "undo(False)", "Undo the latest write"),
    Key("Catalog", "Z", "undo(True)", "Redo what was undone"),
    Key("Catalog", "H", "history", "History: every write, with old and new values"),
    Key("Catalog", "o", "open", "Open another source", "open"),
    Key("Catalog", "i", "import", "Import files into a database", "import"),
    Key("Catalog", "w", "save_table", "Save the table on screen as CSV, JSON or dBASE"),
    Key("Catalog", "v", "preview", "Turn the preview on or off", "preview"),
    Key("Catalog", "y", "copy", "Copy the command line for this view, or for the marked rows"),

    Key("Section", "a", "motion('A')", "Show acceleration"),
    Key("Section", "v", "motion('V')", "Show velocity", "motion", shown_as="a/v/d"),
    Key("Section", "d", "motion('D')", "Show displacement"),
    Key("Section", "s", "scale", "One scale for all traces, or one each", "scale"),
    Key("Section", "w", "save", "Save the chart as an image", "image"),
    Key("Section", "y", "copy", "Copy the command line for this view", "command"),

    Key("History", "enter", "values", "List this write's old and new values", "values"),
    Key("History", "z", "undo(False)", "Undo the latest write", "undo"),
    Key("History", "Z", "undo(True)", "Redo what was undone", "redo"),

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
)
# fmt: on
