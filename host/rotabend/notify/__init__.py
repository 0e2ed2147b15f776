"""Telling others that a run has ended."""
