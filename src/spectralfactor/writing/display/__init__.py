"""Results for people to read: the report, the worked solution and the plot.

`formulas` decides what to show of a matrix, `blocks` is a document with no format, and `text`, `markdown`
and `latex` write one out.
"""
