"""All the browser tests as one module, so that a parallel run starts only one JupyterLab."""

from tests.browser.behaviour import *  # noqa: F403
from tests.browser.many_trees import *  # noqa: F403
from tests.browser.stepping import *  # noqa: F403
from tests.browser.views import *  # noqa: F403
