import json

import pytest

import hydro
from validation.verdict.campaign import describe, family_records


@pytest.mark.slow
def test_a_sample_of_the_campaign(tmp_path):
    """The whole of it is a section of the validation."""
    (record,) = family_records(seed=5, number=2, folder=tmp_path, designs=1)
    assert record.is_defeated and record.level == "danger" and record.failed_runs == 0
    assert "Both aims are met" in describe([record], 5)
    history = hydro.simulate(hydro.Case(**record.tables, simulation=record.defeat["simulation"]))
    assert json.loads(history.attrs["boundaries"])[0]["kind"] == record.defeat["boundary"]
