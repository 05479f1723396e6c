"""The review's lines of text: the verdict, its reasons, and the list of records."""

from collections import Counter

from rich.text import Text

from smtui.model.screening import ACCEPTED, REJECTED, longest_usable
from smtui.text.display import printable
from smtui.tui.review.case import Case
from smtui.tui.review.queue import DOUBTFUL, PARTIAL, PASSED, REFUSED, WANT_A_LOOK, Queue, state_of

_STYLES = {
    PASSED: "green",
    ACCEPTED: "bold green",
    DOUBTFUL: "bold yellow",
    PARTIAL: "red",
    REFUSED: "bold red",
    REJECTED: "red",
}


def state_of_case(case: Case) -> str:
    level = [each.is_horizontal for each in case.record.components]
    return state_of([verdict.columns() for verdict in case.verdicts], level)


def after_accepting(case: Case) -> str:
    """What accepting has done, which is not always to put the record in the flatfile."""
    both = list(zip(case.record.components, case.verdicts, strict=True))
    level = [(each, verdict) for each, verdict in both if each.is_horizontal]
    if unfit := [f"{x.direction} ({verdict.reason})" for x, verdict in level if not verdict.passed]:
        return printable(
            f"{' and '.join(unfit)} cannot be accepted, so no flatfile has this record"
        )
    return "Accepted" if len(level) == 2 else "Accepted, but a flatfile needs two horizontals"


def verdict_line(case: Case, current: int) -> Text:
    """The record's state, its pick and the current component's band. A star marks what was set."""
    state, verdict = state_of_case(case), case.verdicts[current]
    star = dict.fromkeys(verdict.decision.manual, "*").get
    pick = "none" if case.pick is None else f"{case.pick:.2f} s{star('pick', '')}"
    line = Text.assemble(" ", (f" {state.upper()} ", f"reverse {_STYLES[state]}"), f"  P {pick}")
    if band := verdict.band:
        names = "+".join(case.record.components[at].direction for at in case.group_of(current))
        low, high = (f"{getattr(band, n):g}{star(n, '')}" for n in ("highpass", "lowpass"))
        line.append(f"   {printable(names)} {low} to {high} Hz")
        line.append(f"   usable to {longest_usable(band.highpass):.3g} s")
    return line


def reasons_line(case: Case) -> Text:
    """Each reason once, with its components unless it holds for all."""
    holders: dict[str, list[str]] = {}
    for component, verdict in zip(case.record.components, case.verdicts, strict=True):
        for reason in filter(None, verdict.reason.split("; ")):
            if not reason.startswith("the other horizontal"):
                holders.setdefault(reason, []).append(component.direction)
    parts = (
        reason if len(names) == len(case.verdicts) else f"{'+'.join(names)}: {reason}"
        for reason, names in holders.items()
    )
    text = printable("; ".join(parts))
    return Text(text[:1].upper() + text[1:])


def progress(queue: Queue, place: int) -> str:
    counts = Counter(queue.states)
    left = sum(counts[state] for state in WANT_A_LOOK)
    return f"{place + 1:,} of {len(queue):,}" + f", {left:,} in doubt" * bool(left)


def record_list(queue: Queue, place: int, height: int) -> Text:
    """The page of records that holds this one."""
    first, lines = place - place % max(height, 1), []
    for at in range(first, min(first + height, len(queue))):
        key, state = queue.recids[at][0], queue.states[at]
        name = printable(key.rpartition(".")[0] or key)
        line = Text.assemble(
            f"{'>' if at == place else ' '}{name:<11} ", (state, _STYLES.get(state, ""))
        )
        line.stylize("reverse" if at == place else "", 0, 12)
        lines.append(line)
    return Text("\n").join(lines)
