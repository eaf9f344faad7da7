"""Reading what users have: text, tables, arrays, files and other libraries' objects."""
