"""Run the command line as `python -m lcigraph`."""

from lcigraph.cli import main

if __name__ == "__main__":
    main()
