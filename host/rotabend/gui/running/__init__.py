"""The Test page: one specimen, from its form to its verdict."""
