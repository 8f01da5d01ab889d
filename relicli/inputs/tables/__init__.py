"""Tables as people really save them: CSV, text, xlsx or Python's own, each read in the same steps.

    rows (delimited, workbook) -> a header (search) -> a schema, fixed once (roles, schema)

`totals` and `unused` then hold the rows and the other columns against that schema.
"""
