import sys

from lllab.cli import main

sys.exit(main())
