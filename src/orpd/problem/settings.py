"""TRANSITIONAL: import from orpd.printed.settings."""

from orpd.printed.settings import read_printed_settings, read_settings, write_settings

__all__ = ["read_printed_settings", "read_settings", "write_settings"]
