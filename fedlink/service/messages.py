"""What clients send, checked for its shape and size."""

from typing import Annotated, Literal, Self, TypeAlias, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from fedlink.service.refusals import Oversized, Refusal

T = TypeVar("T")

_MOST_QUERIES = 200
_MOST_PROPERTIES = 50
_MOST_VALUES = 200
_MOST_TYPES = 20
_MOST_EXTENDED = 1_000
_LONGEST_PLACE = 200


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [] if value is None else [value]


def _as_value(value: object) -> object:
    """A number or a truth value becomes the text that a table would hold."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int | float):
        value = str(value).lower()
    if isinstance(value, str):
        return {"id": "", "name": value}
    if isinstance(value, dict):
        return value
    raise ValueError("a value must be a string, a number, true, false or an entity with an id")


class _Message(BaseModel):
    model_config = ConfigDict(frozen=True, str_strip_whitespace=True)


class Value(_Message):
    """An entity, or with an empty `id`, a text."""

    id: str
    name: str | None = None


class Property(_Message):
    pid: str = Field(min_length=1)
    v: Annotated[tuple[Annotated[Value, BeforeValidator(_as_value)], ...], BeforeValidator(_as_list)]


class Query(_Message):
    query: str | None = None
    type: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = ()
    type_strict: Literal["any", "should", "all"] | None = None
    limit: int | None = Field(default=None, ge=1)
    properties: Annotated[tuple[Property, ...], BeforeValidator(_as_list)] = ()

    @model_validator(mode="after")
    def _check_content(self) -> Self:
        if self.query is None and not self.properties:
            raise ValueError('a query needs "query", "properties" or both')
        return self


class Wanted(_Message):
    id: str = Field(min_length=1)


class Extension(_Message):
    ids: tuple[str, ...]
    properties: tuple[Wanted, ...]


Batch: TypeAlias = dict[str, Query]

_BATCH = TypeAdapter(Batch)
_EXTENSION = TypeAdapter(Extension)


def read_batch(text: str) -> Batch:
    batch = _read(_BATCH, text, "queries", '{"q0": {"query": "a name"}}')
    _check_size(len(batch), _MOST_QUERIES, "queries in a batch")
    for query in batch.values():
        _check_size(len(query.type), _MOST_TYPES, "types in a query")
        _check_size(len(query.properties), _MOST_PROPERTIES, "properties in a query")
        _check_size(sum(len(each.v) for each in query.properties), _MOST_VALUES, "values in a query")
    return batch


def read_extension(text: str) -> Extension:
    extension = _read(_EXTENSION, text, "extend", '{"ids": ["IRI"], "properties": [{"id": "IRI"}]}')
    _check_size(len(extension.ids), _MOST_EXTENDED, "ids in a request")
    _check_size(len(extension.properties), _MOST_PROPERTIES, "properties in a request")
    return extension


def read_count(text: str | None, name: str, default: int) -> int:
    if not text:
        return default
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise Refusal(f"The {name} is {text[:20]!r}.", "Give a whole number, 0 or more, of up to 9 digits.")
    return int(text)


def _read(shape: TypeAdapter[T], text: str, field: str, example: str) -> T:
    try:
        return shape.validate_json(text)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, (field, *fault["loc"])))[:_LONGEST_PLACE]
        cause = fault["msg"].removeprefix("Value error, ")
        raise Refusal(f"Cannot read {place}: {cause}.", f"Send JSON such as {example}.") from None


def _check_size(size: int, most: int, what: str) -> None:
    if size > most:
        raise Oversized(f"{size:,} {what} are too many.", f"Send at most {most:,}.")
