"""`python -m fter_ros` is the `fter` command."""

import sys

from fter_ros.cli.main import main

sys.exit(main())
