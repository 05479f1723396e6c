"""Values from the elements of an XML document, whatever their namespace."""

from xml.etree.ElementTree import Element

from smtui.formats.parsing import header


def child(element: Element, path: str) -> Element | None:
    return element.find(_any_namespace(path))


def children(element: Element, path: str) -> list[Element]:
    return element.findall(_any_namespace(path))


def text_of(element: Element, path: str) -> str:
    return element.findtext(_any_namespace(path), "").strip()


def number_of(element: Element, path: str) -> float | None:
    return header.number(text_of(element, path))


def _any_namespace(path: str) -> str:
    return "/".join(f"{{*}}{tag}" for tag in path.split("/"))
