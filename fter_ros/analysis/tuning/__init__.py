"""Find the settings for a recording."""
