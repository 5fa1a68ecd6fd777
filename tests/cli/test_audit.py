import pytest

import orpd

LENIN = orpd.ROOT / "data/lenin/settings.csv"


def test_audit_of_a_published_result(command):
    status, data, _ = command("audit", "lenin-30", LENIN, "--claimed-loss", 4.2658, "--json")
    assert (status, data["feasible"], data["loss_mw"]) == (
        1,
        False,
        pytest.approx(5.3302, abs=1e-4),
    )
    worst = max(
        (v for v in data["violations"] if v["kind"] == "voltage"), key=lambda v: v["excess"]
    )
    assert (worst["at"], worst["value"], worst["limit"]) == (
        27,
        pytest.approx(1.088, abs=1e-3),
        1.05,
    )
    assert (data["claim"]["reproduced"], data["claim"]["possible"]) == (False, False)
