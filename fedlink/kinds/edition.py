"""The number of an edition, in a column of its own or after a title: `Optics, 3rd ed.`"""

import re

from fedlink.kinds.volume import Volume

_MARK = r"(?:ed|edn|edition|éd|édition|aufl|auflage|edición|edizione)"


class Edition(Volume):
    name = "edition"
    header_words = frozenset({"edition", "auflage"})
    pattern = re.compile(
        rf"(?i)(.*?[^\s,;:(\[–-])[\s,;:(\[–-]+([0-9]{{1,2}})(?:st|nd|rd|th|e|a|ª|\.)? {_MARK}[)\].]*"
    )

    def _may_end(self, text: str) -> bool:
        return any(map(str.isdigit, text[-20:]))


EDITION = Edition()
