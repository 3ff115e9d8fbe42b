"""A person's whole name, looked up in a target that keeps given name and surname apart."""

from fedlink.core.text import listed
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers import persons
from fedlink.kinds.personal_name import PERSONAL_NAME


class Surname(Kind):
    name = "surname"
    is_name = is_split_in_target = True

    @property
    def across_datasets(self) -> Kind:
        return PERSONAL_NAME

    def usual_spellings(self, text: str, habits: Habits) -> list[str]:
        return [persons.surname_of(habits.tidy(name)) for name in listed(text)[:1]]


SURNAME = Surname()
