"""Runs the benchmarks: `python -m tests.benchmarks [TOPIC...]`. Prints a Markdown table."""

import compileall
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path


def main(topics):
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ[name] = "1"
    state = tempfile.TemporaryDirectory()  # so that the app finds no view of the user's own
    os.environ["XDG_STATE_HOME"] = state.name
    # As installing does, and as it did for the peers.
    compileall.compile_dir(Path(__file__).parents[2] / "smtui", quiet=1)
    known = sorted(path.stem[len("bench_") :] for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(topics) - set(known):
        sys.exit(f"no benchmark is named {unknown.pop()}. Choose from {', '.join(known)}")
    print("| What | Ours | Peer or baseline | Ours over peer | Target | Met |")
    print("|---|--:|--:|--:|---|---|")
    missed = False
    for topic in topics or known:
        for result in import_module(f"tests.benchmarks.bench_{topic}").run():
            ours, peer = (_amount(value, result.unit) for value in (result.ours, result.peer))
            ratio = _amount(result.ours / result.peer) if result.peer else ""
            if result.peer and 0 < result.ours < result.peer / 2:
                ratio = f"1/{_amount(result.peer / result.ours)}"
            met = {True: "yes", False: "**no**", None: ""}[result.met]
            print(f"| {result.what} | {ours} | {peer} | {ratio} | {result.target} | {met} |")
            sys.stdout.flush()
            missed |= result.met is not None and not result.met
    sys.exit(missed)


def _amount(value, unit=""):
    if value is None:
        return ""
    return f"{f'{value:,.0f}' if value >= 100 else f'{value:.3g}'} {unit}".strip()


if __name__ == "__main__":
    main(sys.argv[1:])
