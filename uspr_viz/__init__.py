"""Exact TBR, replug and SPR distances between unrooted trees, explained step by step."""

import lazy_loader

__version__ = "0.1.0"

# The names are in __init__.pyi. Loading them lazily keeps a solver's start-up short.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
