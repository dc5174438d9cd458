"""CSV files and workbooks, read as people really save them."""
