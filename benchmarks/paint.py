"""Time the explorer in real JupyterLab: the first picture, and click to paint for each view.

    python benchmarks/paint.py [--leaves 50] [--moves 5] [--clicks 15]

Times are taken in the browser. A click ends when the frame after the one that shows the new step
begins. "Forward" is the button, for which the kernel has drawn ahead; "jump" moves the slider to a
step that has never been drawn, so it includes the round trip and the drawing.
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.browser.lab import chromium, open_lab  # noqa: E402

VIEWS = {
    "paths": "",
    "forests": ", kind='maximal'",
    "meaf": "",
    "branching": "",
    "astar": "",
}

_TIMED = """async ([action, argument]) => {
  const frame = () => document.querySelector(".uspr-player")?.dataset.frame;
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const notebook = window.jupyterapp.shell.currentWidget.content;
  if (action === "run") {
    notebook.activeCell.model.outputs.clear();
    notebook.activeCell.model.sharedModel.setSource(argument);
    await painted();
  }
  const before = frame();
  const changed = new Promise((done) => {
    const watch = new MutationObserver(() => frame() !== before && done(watch.disconnect()));
    watch.observe(notebook.node, {subtree: true, childList: true, attributeFilter: ["data-frame"]});
  });
  const start = performance.now();
  if (action === "run") window.jupyterapp.commands.execute("notebook:run-cell");
  if (action === "click") {
    document.querySelector(argument).dispatchEvent(new MouseEvent("click", {bubbles: true}));
  }
  if (action === "jump") {
    const slider = document.querySelector(".uspr-transport input");
    slider.value = argument;
    slider.dispatchEvent(new Event("input"));
  }
  await changed;
  await painted();
  return performance.now() - start;
}"""


def timed(lab, action, argument):
    """Milliseconds to paint. Then wait, as a reader would, for the animation to end."""
    milliseconds = lab.page.evaluate(_TIMED, [action, argument])
    lab.settle()
    time.sleep(0.3)
    return milliseconds


def show(lab, view, options=""):
    lab.value(setup="if 'w' in globals(): w.close()")
    lab.run(f"w = explore(a, b, view={view!r}{options}).wait(); w")
    lab.in_step_with("w[w.view]")
    time.sleep(0.5)
    return lab.value("w[w.view].steps")


def report(name, times):
    print(f"{name:<38}{len(times):>6}{statistics.median(times):>11.0f}{max(times):>9.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--leaves", type=int, default=50)
    parser.add_argument("--moves", type=int, default=5)
    parser.add_argument("--clicks", type=int, default=15)
    arguments = parser.parse_args()
    setup = (
        "from uspr_viz import compile_kernels, explore, random_tree, random_walk\n"
        "compile_kernels()\n"
        f"def pair(seed): return random_walk(random_tree({arguments.leaves}, seed), "
        f"{arguments.moves}, seed)[::{arguments.moves}]\n"
        "a, b = pair(0)"
    )
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:  # noqa: SIM117
        with open_lab(browser, folder) as lab:
            lab.value(setup=setup)
            print(f"{arguments.leaves} leaves, {arguments.moves} random SPR moves apart")
            print(f"{'':<38}{'timed':>6}{'median ms':>11}{'max ms':>9}")
            firsts = [timed(lab, "run", f"explore(*pair({seed}))") for seed in range(1, 7)]
            report("first picture, first in the kernel", firsts[:1])
            report("first picture, later pairs", firsts[1:])
            for view, options in VIEWS.items():
                time_view(lab, view, options, arguments.clicks)
            show(lab, "meaf", ", step=4")
            report("meaf: toggle a φ", [timed(lab, "click", ".candidate") for _ in range(6)])
            show(lab, "try")
            report(
                "try: pick an end up or put it back",
                [timed(lab, "click", ".handle") for _ in range(6)],
            )
            time_long_search(lab, arguments.clicks)


def time_view(lab, view, options, clicks):
    steps = show(lab, view, options)
    forward = "[aria-label=Forward]"
    if steps > 3:
        report(
            f"{view}: forward",
            [timed(lab, "click", forward) for _ in range(min(clicks, steps - 1))],
        )
        show(lab, view, options)
        # Each jump draws the step after it too, so jumps go at least two steps.
        goals = range(2, steps, max(2, steps // clicks))
        report(f"{view}: jump", [timed(lab, "jump", goal) for goal in goals])


def time_long_search(lab, clicks):
    show(lab, "astar", ", estimators=[]")
    while lab.value("w['astar'].steps < 100_000 and not w['astar'].search.done"):
        lab.button("Keep going").click()
        lab.value(setup="import time; time.sleep(1); w.wait()")
    lab.in_step_with("w['astar']")
    steps = lab.value("w['astar'].steps")
    times = [timed(lab, "jump", steps - 1 - 997 * click) for click in range(clicks)]
    report(f"astar: jump among {steps:,} events", times)


if __name__ == "__main__":
    main()
