"""A campaign as CSV files and workbooks."""
