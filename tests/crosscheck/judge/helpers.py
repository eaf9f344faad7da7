"""Short names for the tests of the judge."""


def kinds(report):
    return [diagnosis.kind for diagnosis in report.diagnoses]


def rounded(rows):
    """The W of a result file, in doubles."""
    return [[{key: list(map(float, x[key])) for key in ("num", "den")} for x in row] for row in rows]
