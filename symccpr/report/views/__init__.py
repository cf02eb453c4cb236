"""One module for each kind of result, with `document(result)` and `data(result)`."""
