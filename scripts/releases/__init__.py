"""Holds the working tree to the releases."""
