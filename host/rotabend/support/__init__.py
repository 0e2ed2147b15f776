"""Files, and the calls that differ between systems."""
