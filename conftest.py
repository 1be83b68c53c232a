"""What nbval compares: printed text and the text of results, but not pictures or progress."""


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("image/svg+xml", "text/html", "stderr")
