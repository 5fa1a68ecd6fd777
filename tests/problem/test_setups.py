"""The literature's standard set-ups, against the values of the first release."""

import pytest

import orpd

VALUES = {  # the base loss, and the best loss, deviation and L-index
    "ieee14-9": (13.3933, 12.2772, 0.0322, 0.0713),
    "ieee14-10": (13.4919, 12.2316, 0.0081, 0.0705),
    "ieee30-12": (17.5569, 15.9855, 0.1359, 0.1256),
    "ieee30-13": (5.8022, 4.5997, 0.1228, 0.1241),
    "ieee30-19": (5.7866, 4.5128, 0.0863, 0.1241),
    "ieee30-19-v105": (5.7866, 4.8417, 0.0863, 0.1363),
    "ieee30-19-alsac": (5.8223, 4.5309, 0.0867, 0.1242),
    "ieee30-19-alsac-v105": (5.8223, 4.8598, 0.0867, 0.1364),
    "ieee57-25": (28.4623, 24.5100, 0.6829, 0.2708),
    "ieee57-25-no-q": (28.4623, 24.2492, 0.6429, 0.2701),
    "ieee118-77": (133.3574, 114.8594, 0.2527, 0.0617),
    "ieee300-190": (408.3156, 341.2453, 1.4638, 0.3237),
}


@pytest.mark.parametrize("name", VALUES)
def test_base_loss_and_best_known_values(bundled, name):
    found = [orpd.power_flow(bundled(name).network).loss_mw]
    for objective in ("loss", "voltage_deviation", "l_index"):
        best = orpd.best_known(bundled(f"{name}:{objective}"))
        assert best.feasible
        found.append(best.value)
    assert found == pytest.approx(VALUES[name], abs=1e-4)
