"""The keys of the analyses."""

from smtui.tui.shell.keys.key import Key

# fmt: off
KEYS: tuple[Key, ...] = (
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
    Key("An analysis", "x", "axes", "Linear axes in place of logarithmic ones, or not"),
    Key("An analysis", "y", "copy", "Copy the command line for this view", "command"),
    Key("Summary", "enter", "filter", "Keep only the rows that this row counts", "filter"),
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
)
# fmt: on
