"""One module for each format, with `write(blocks)`."""
