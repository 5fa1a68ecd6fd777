from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"


def test_flow(command):
    status, data, _ = command("flow", "case118", "--json")
    assert (status, data["converged"]) == (0, True)
    assert (data["loss_mw"], data["vm_min"], data["vm_max"]) == pytest.approx(
        (132.8629, 0.943, 1.05), abs=1e-4
    )
    assert "132.4807 MW" in command("flow", "case118", "--q-limits")[1]
    status, data, _ = command("flow", CASES / "bad_no_solution.m", "--json")
    assert (status, data["converged"], data["loss_mw"]) == (1, False, None)
