import sys

from wormsym.cli import main

sys.exit(main())
