"""`python -m uspr_viz` is the `uspr-viz` command."""

import sys

from uspr_viz.cli import main

if __name__ == "__main__":
    sys.exit(main())
