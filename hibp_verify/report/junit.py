"""Results as JUnit XML, for continuous integration."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from xml.etree import ElementTree

from .._files import write_file
from .text import printable


@dataclass(frozen=True)
class Case:
    group: str
    name: str
    outcome: Literal["passed", "failure", "error", "skipped"] = "passed"
    message: str = ""
    details: str = ""


def write_junit(suite: str, cases: Sequence[Case], out: Path) -> None:
    """Write ``junit.xml`` into the folder ``out``."""
    outcomes = [case.outcome for case in cases]
    totals = {
        "name": printable(suite),
        "tests": str(len(cases)),
        "failures": str(outcomes.count("failure")),
        "errors": str(outcomes.count("error")),
        "skipped": str(outcomes.count("skipped")),
    }
    root = ElementTree.Element("testsuites", totals)
    ElementTree.SubElement(root, "testsuite", totals).extend([_element(case) for case in cases])
    ElementTree.indent(root)
    write_file(out / "junit.xml", ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def _element(case: Case) -> ElementTree.Element:
    element = ElementTree.Element("testcase", classname=printable(case.group), name=printable(case.name))
    message, details = printable(case.message), printable(case.details)
    if case.outcome != "passed":
        ElementTree.SubElement(element, case.outcome, message=message).text = details
    elif message or details:
        ElementTree.SubElement(element, "system-out").text = f"{message}\n{details}".strip()
    return element
