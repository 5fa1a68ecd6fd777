from concurrent.futures import ThreadPoolExecutor

from orpd.pipeline.job import Job
from orpd.pipeline.launcher import launch
from orpd.pipeline.resources import Resources


def test_jobs_that_start_and_end_together_each_get_their_own_status(tmp_path):
    def succeeds(number):
        output = tmp_path / ("." if number % 10 == 0 else f"{number}.json")  # no file can replace .
        job = Job("manifest", str(number), {"content": "{}", "output": output}, Resources(1, 1))
        return launch(job, str(tmp_path / "logs"), 1, many_jobs=False)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(succeeds, range(60))) == [number % 10 != 0 for number in range(60)]
