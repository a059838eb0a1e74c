"""Does the book print the same elsewhere? See `make test-portable` and `make test-lowest`."""
