"""The parts of a workbook's archive, and how they refer to each other."""

import io
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from fedlink.files.limits import MEGABYTE
from fedlink.outputs.atomic import atomic_write
from fedlink.outputs.xlsx.markup import Edit, Element, edited, parsed

_CONTENT_TYPES = "[Content_Types].xml"


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        # The new content of each part that has changed, in pieces. None leaves a part out.
        self._changed: dict[str, Iterable[bytes] | None] = {}
        self.workbook = next(iter(self.related("", "officeDocument").values()), "xl/workbook.xml")

    def read(self, part: str) -> bytes:
        content = io.BytesIO()
        # Unpacked at one go, a large sheet would be in memory twice.
        content.writelines(self._chunks(part))
        return content.getvalue()

    def _chunks(self, part: str) -> Iterator[bytes]:
        with self._archive.open(part) as stream:
            while chunk := stream.read(MEGABYTE):
                yield chunk

    def root(self, part: str) -> Element:
        return parsed(self.read(part))

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of this kind, such as "table", that a part refers to, by the ids of the references."""
        names = self._archive.namelist()
        if _relations_of(part) not in names:
            return {}
        targets = {
            relation.get("Id"): _resolved(part, relation.get("Target"))
            for relation in self.root(_relations_of(part)).children
            if relation.get("Type").endswith(f"/{kind}")
        }
        return {key: target for key, target in targets.items() if target in names}

    def edit(self, part: str, edits: Iterable[Edit]) -> None:
        """These are all the edits of the part: they take the place of any earlier ones."""
        self.replace(part, edited(self.read(part), sorted(edits)))

    def replace(self, part: str, pieces: Iterable[bytes]) -> None:
        self._changed[part] = pieces

    def remove(self, part: str) -> None:
        """Leave out a part that the workbook refers to."""
        self._changed[part] = None
        for listing, attribute in ((_relations_of(self.workbook), "Target"), (_CONTENT_TYPES, "PartName")):
            entries = self.root(listing).children
            own = [entry for entry in entries if _resolved(self.workbook, entry.get(attribute)) == part]
            self.edit(listing, [entry.removed() for entry in own])

    def save(self, path: Path) -> None:
        with atomic_write(path) as output, zipfile.ZipFile(output, "w") as copy:
            for name in dict.fromkeys(self._archive.namelist()):
                pieces = self._changed[name] if name in self._changed else self._chunks(name)
                if pieces is not None:
                    entry = zipfile.ZipInfo(name)
                    entry.compress_type = zipfile.ZIP_DEFLATED
                    # By this size, zipfile sees whether the part needs the format for large files.
                    entry.file_size = 2 * self._archive.getinfo(name).file_size
                    with copy.open(entry, "w") as written:
                        written.writelines(pieces)


def relation_id(element: Element) -> str:
    """Its `r:id`, whatever the prefix."""
    return next((value for name, value in element.attributes.items() if name.endswith(":id")), "")


def _relations_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _resolved(part: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target)).lstrip("/")
