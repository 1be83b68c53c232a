"""What nbval compares: printed text and the text of results, but not pictures or progress."""

import os
from pathlib import Path

# The notebooks' kernels start in notebooks/, and must import this checkout.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
)


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("image/svg+xml", "text/html", "stderr")
