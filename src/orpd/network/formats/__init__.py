"""Readers that turn other programs' files into the fields of a MATPOWER case."""
