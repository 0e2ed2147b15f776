"""Stress concentration in a round bar, by finite elements."""
