import numpy as np

from benchmarks.riccati_scoreboard import HEADING, main


def test_the_table_replaces_the_last_section_of_the_page(tmp_path):
    for name, A, B, Q, dt in (("a_10", 2, 1, 0, 1), ("a_9", -1, 1, 3, 0), ("b", 2, 0, 1, 1)):
        np.savez(tmp_path / name, A=A, B=B, Q=Q, R=1, S=0, dt=dt)
    page = tmp_path / "page.md"
    page.write_text(f"Kept.\n{HEADING}Stale.\n")
    main([str(tmp_path), "--page", str(page)])
    text = page.read_text()
    rows = [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("| `")]
    assert text.startswith("Kept.") and "Stale" not in text and "2 accepted, 1 not judged" in text
    assert [(row[0], row[3], row[-1]) for row in rows] == [
        ("`a_9`", "stable", "accepted"),
        ("`a_10`", "stable", "accepted"),
        ("`b`", "no solution", "not judged"),
    ]
