"""Each analysis as a `Result`. `analyses.py` lists them."""
