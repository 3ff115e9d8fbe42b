"""The region between a place's name and its country, once the country has been taken off."""

from fedlink.kinds.area import Area


class InnerArea(Area):
    name = "region"


INNER_AREA = InnerArea()
