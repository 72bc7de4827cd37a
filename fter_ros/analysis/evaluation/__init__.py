"""Score the differentiator and the usual filters against a reference, on equal terms."""
