"""The forms that every face understands: a result, a chart, and a declared input."""
