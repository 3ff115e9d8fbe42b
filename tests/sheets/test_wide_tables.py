import random

import fedlink
from tests.support.tables import rows_of, save


def test_the_telling_columns_of_a_wide_table_are_compared():
    draw = random.Random(1)
    dates = {row["Artist"]: row["Artist's dates"] for row in rows_of("works.csv") if ";" not in row["Artist"]}
    rows = [
        {"name": name, **{f"q{n}": draw.choice("ABCDE") for n in range(150)}, "year of birth": span[:4]}
        for name, span in dates.items()
    ]
    uses = fedlink.match(save("survey.csv", rows), "authority.ttl").run.columns
    assert uses[-1].compared_with == ("birthDate",)
