def test_list(command):
    data = command("list", "--json")[1]
    assert {"name": "case118"} in data["networks"]
    assert next(a for a in data["algorithms"] if a["name"] == "de")["parameters"] == {
        "population": 50,
        "f": 0.6,
        "cr": 0.2,
    }
    assert "mvmo-118" in command("list", "problems")[1]
