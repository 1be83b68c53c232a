"""Regenerate the pictures of docs/concepts.md: python docs/pictures/concepts.py"""

import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1]))

import uspr_viz  # noqa: E402

if __name__ == "__main__":
    ladder = uspr_viz.Tree("((((a,b),c),d),(e,(f,(g,h))));")
    twice = uspr_viz.gallery["move-twice"]
    subjects = {
        "spr-move": uspr_viz.spr(ladder, uspr_viz.spr_move(ladder, {"a", "b"}, "f")).path,
        "replug-cycle": uspr_viz.replug_move(ladder, {"a", "b", "c", "d"}, "a"),
        "maf": uspr_viz.mafs("((a,b),c,(d,(e,(f,g))));", "((a,c),(d,g),((e,b),f));")[0],
        "path-graph": uspr_viz.optimal_paths(twice.t1, twice.t2),
    }
    for name, subject in subjects.items():
        subject.save_figure(HERE / f"{name}.svg")
