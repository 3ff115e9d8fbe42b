"""The region between a place's name and its country, once the country has been taken off."""

from fedlink.kinds.area import Area
from fedlink.kinds.cell_part import Cut


class InnerArea(Area):
    name = "region"

    def cut_in_column(self, text: str) -> Cut | None:
        return self.cut(text)


INNER_AREA = InnerArea()
