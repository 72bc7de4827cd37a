"""Each setting, declared once, and the parameter files that hold them."""
