import sys

from lcdd.cli.main import main

sys.exit(main())
