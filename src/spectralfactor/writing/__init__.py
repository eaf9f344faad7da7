"""Writing the records of a solution: for people, for other libraries, and to files."""
