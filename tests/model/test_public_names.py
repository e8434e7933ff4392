"""A public name is kept for good, so none may appear without a line in the manual."""

import dataclasses
import re
from pathlib import Path

import pytest

from hibp_verify import model

MANUAL = (Path(__file__).parents[2] / "docs" / "model.md").read_text(encoding="utf-8")
CODE = re.findall(r"`([^`]+)`", MANUAL.partition("## Public names")[2].partition("\n## ")[0])
DOCUMENTED = set(re.findall(r"\w+", " ".join(CODE)))


@pytest.mark.parametrize("name", model.__all__)
def test_every_public_name_is_in_the_manual(name):
    value = getattr(model, name)
    names = {name, *dir(value)}
    if dataclasses.is_dataclass(value):
        names |= {field.name for field in dataclasses.fields(value)}
    assert {each for each in names if not each.startswith("_")} <= DOCUMENTED
