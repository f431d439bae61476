import pytest

import hydro
from validation.common import ROOT


@pytest.fixture(scope="session")
def pontoon():
    return hydro.load_case(ROOT / "examples/reference.toml")
