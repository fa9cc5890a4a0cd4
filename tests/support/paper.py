"""The 35 results of the paper, from tests/paper_rows.tsv."""

import csv
from typing import NamedTuple

from harness import EXAMPLES, ROOT


class Row(NamedTuple):
    name: str
    words: list[str]  # the file and its options
    verdict: str
    paper_seconds: float


def paper_rows() -> list[Row]:
    with open(ROOT / "tests" / "paper_rows.tsv", encoding="utf-8") as table:
        return [Row(f"{row['spec']} {row['options']}", [str(EXAMPLES / f"{row['spec']}.stab"), *row["options"].split()],
                    row["verdict"], float(row["paper_seconds"]))
                for row in csv.DictReader(table, delimiter="\t")]
