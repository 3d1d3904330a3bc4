"""How the wiring of C. elegans explains its activity."""

from wormsym.version import __version__

__all__ = ["__version__"]
