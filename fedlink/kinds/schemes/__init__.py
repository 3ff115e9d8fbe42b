"""The schemes of identifiers that can be recognised by their shape or their check digit."""

from fedlink.kinds.schemes.doi import Doi
from fedlink.kinds.schemes.isbn import Isbn
from fedlink.kinds.schemes.isni import Isni
from fedlink.kinds.schemes.issn import Issn
from fedlink.kinds.schemes.ror import Ror

SCHEMES = {scheme.name: scheme for scheme in (Doi(), Ror(), Isbn(), Issn(), Isni())}
