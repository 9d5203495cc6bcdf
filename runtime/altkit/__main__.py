import sys

from altkit._cli import main

sys.exit(main())
