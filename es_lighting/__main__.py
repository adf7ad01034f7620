import sys

from es_lighting.cli import main

if __name__ == "__main__":
    sys.exit(main())
