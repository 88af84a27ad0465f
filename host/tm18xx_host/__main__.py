import sys

from tm18xx_host.cli import main

sys.exit(main())
