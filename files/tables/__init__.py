"""CSV, workbooks and Parquet as people save them."""
