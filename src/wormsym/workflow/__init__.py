"""What the Snakefile and its scripts need to wire the library together."""

from wormsym.io.files import PIPELINE

# A study's own Snakefile loads this one as a module.
SNAKEFILE = str(PIPELINE / "Snakefile")
