"""The files that a study's replication writes, known from the paper's file alone."""

from orpd.replication.spec import Paper

AUDITS = "audits.json"
VERDICTS = "verdicts.csv"
SUMMARY = "replication.json"


def table_names(paper: Paper) -> list[str]:
    spec = paper.spec
    names = [item.file_name for item in spec.items]
    return names + [name for name in ("replays", "claims", "rivals") if getattr(spec, name)]


def replication_files(paper: Paper) -> list[str]:
    """What `write_replication` leaves in `results/<study>/`."""
    tables = [
        f"{name}.{end}" for name in table_names(paper) for end in ("csv", "md", "tex", "json")
    ]
    return [*tables, VERDICTS, SUMMARY]
