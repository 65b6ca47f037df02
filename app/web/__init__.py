"""The pages of `serve`."""
