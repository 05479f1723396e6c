"""The views of a record against time, as the app and `plot` both draw them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from smtui.charts.drawing.chart import Figure
from smtui.charts.drawing.scale import Span
from smtui.charts.records import processing_of, title_of, traces
from smtui.model.component import Component

VIEWS = ("traces", "avd", "husid", "particle")


@dataclass(frozen=True)
class TimeView:
    view: str = "traces"
    motion: str = ""  # A, V or D; blank is as stored
    window: Span | None = None
    cursor: float | None = None
    same_scale: bool = False

    @property
    def motions(self) -> str:
        return {"avd": "AVD", "husid": ""}.get(self.view, self.motion)

    def derive(self, stored: Sequence[Component]) -> list[Component]:
        """The components that this view shows. It is the slow part, and no zoom changes it."""
        if not self.motions:
            return list(stored)
        from smtui.charts.motions import as_motions

        return as_motions(stored, self.motions)

    def figure(self, stored: Sequence[Component], shown: Sequence[Component] = ()) -> Figure:
        shown = shown or self.derive(stored)
        if self.view in ("traces", "avd"):
            alike = self.same_scale and self.view == "traces"
            figure = traces(shown, window=self.window, cursor=self.cursor, same_scale=alike)
        else:
            from smtui.charts.motions import husid_figure, particle_figure

            if self.view == "husid":
                figure = husid_figure(shown, window=self.window, cursor=self.cursor)
            else:
                figure = particle_figure(shown, window=self.window)
        captions = [figure.caption]
        if self.motions:
            from smtui.charts.motions import how_derived

            captions.append(how_derived(stored, shown))
        title = title_of([each.attributes for each in stored])
        caption = ". ".join(filter(None, captions))
        footnote = ". ".join(filter(None, (figure.footnote, processing_of(stored))))
        return replace(figure, title=title, caption=caption, footnote=footnote)

    def arguments(self) -> list[str]:
        """The flags of `plot` that ask for this view."""
        flags = ["--view", self.view] if self.view != "traces" else []
        flags += ["--motion", self.motion] if self.motion and self.motions == self.motion else []
        flags += ["--zoom", "{:.6g},{:.6g}".format(*self.window)] if self.window else []
        return flags + ["--same-scale"] * (self.same_scale and self.view == "traces")
