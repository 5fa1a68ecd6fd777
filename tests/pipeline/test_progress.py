import io
import time

from orpd.pipeline.job import HashedJob
from orpd.pipeline.progress import Progress, share_file, write_share
from orpd.pipeline.resources import Resources

JOBS = [
    HashedJob("trials", name, {}, Resources(1, 1), "", "", title=f"t, case14, {name}", flows=flows)
    for name, flows in (("de", 1000), ("pso", 3000))
]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_gets_a_bar_with_the_share_of_flows_and_what_is_running(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    progress = Progress(JOBS, tmp_path)
    write_share(share_file(tmp_path, "de"), 1)
    write_share(share_file(tmp_path, "pso"), 1 / 3)
    time.sleep(0.01)
    progress.stop()
    (bar,) = {line.strip() for line in terminal.getvalue().split("\r") if "50%" in line}
    assert "of 4,000 power flows, about 00:0" in bar
    assert bar.endswith("left: t, case14, pso")
