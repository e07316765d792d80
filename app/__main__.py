"""`python -m windyield`, which a scheduler can call without the command on its PATH."""

from windyield.cli.main import main

if __name__ == "__main__":
    main()
