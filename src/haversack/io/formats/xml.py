"""XML as a stream of elements, through a parser that refuses entities."""

from collections.abc import Callable
from typing import Any
from xml.parsers.expat import ExpatError

from haversack.model.errors import InputError

Attributes = dict[str, str]


class _LocalNames(dict[str, str]):
    """Names without their namespaces."""

    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition("}")[2]
        return self[name]


def parse_xml(
    content: str | bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Report each element to the handlers, by its local name. Attributes keep theirs: "namespace}name"."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    local = _LocalNames()
    # The guarded expat parser itself, since building a tree of a large sheet would take gigabytes.
    parser: Any = DefusedXMLParser().parser
    parser.ordered_attributes = False
    parser.DefaultHandlerExpand = parser.CommentHandler = parser.ProcessingInstructionHandler = None
    parser.StartElementHandler = lambda name, attributes: start(local[name], attributes)
    parser.EndElementHandler = end and (lambda name: end(local[name]))
    parser.CharacterDataHandler = text
    try:
        parser.Parse(content, True)
    except DefusedXmlException:
        raise InputError(
            "the XML declares entities, which are refused because they can expand without limit"
        ) from None
    except (ExpatError, LookupError) as error:
        raise InputError(f"not valid XML: {error}") from None


def local_attributes(attributes: Attributes) -> Attributes:
    return {name.rpartition("}")[2]: value for name, value in attributes.items()}
