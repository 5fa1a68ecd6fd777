def test_init_overwrites_nothing_and_check_counts_flows(command, tmp_path):
    assert command("init", "new", "--empty")[0] == command("init", "new", "--empty")[0] == 0
    assert command("check", "new", "--json")[1]["power_flows"] == 3 * 20 * 5000
    (tmp_path / "new/Snakefile").write_text("mine")
    assert command("init", "new")[0] == 2
    assert (tmp_path / "new/Snakefile").read_text() == "mine"
    assert not (tmp_path / "new/data").exists()
