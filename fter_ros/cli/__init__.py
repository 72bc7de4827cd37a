"""The `fter` command: it parses, calls and prints."""
