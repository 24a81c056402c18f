"""`python -m eigenspan`."""

from eigenspan._cli.main import main

if __name__ == "__main__":
    main()
