# Which files a study gets depends on the study, so each has rules of its own, such as tables_mvmo.
# `study.results` names the inputs manifest, cases, optima, bounds, trials and rechecked.
for study in PLAN.studies.values():

    rule:
        """Write down the study's runs, and where their stored results lie."""
        name:
            f"manifest_{study.rule_suffix}"
        input:
            settings=study.jobs["manifest"].settings,
            cases=study.results["cases"],
        output:
            manifest=study.results["manifest"],
        log:
            f"{LOGS}/{study.name}/manifest.log",
        priority: 2
        resources:
            **study.jobs["manifest"].resources._asdict(),
        run:
            run_job(log, threads)

    rule:
        """Summarise and test the study's trials."""
        name:
            f"statistics_{study.rule_suffix}"
        input:
            **study.results,
            settings=study.jobs["statistics"].settings,
        output:
            statistics=reported(study.outputs["statistics"], "statistics", study.name),
        log:
            f"{LOGS}/{study.name}/statistics.log",
        resources:
            **study.jobs["statistics"].resources._asdict(),
        run:
            run_job(log, threads)

    rule:
        """Lay out the study's tables as CSV, Markdown and LaTeX, and in one workbook."""
        name:
            f"tables_{study.rule_suffix}"
        input:
            **study.results,
            settings=study.jobs["tables"].settings,
        output:
            tables=reported(study.outputs["tables"], "tables", study.name),
        log:
            f"{LOGS}/{study.name}/tables.log",
        resources:
            **study.jobs["tables"].resources._asdict(),
        run:
            run_job(log, threads)

    rule:
        """Tabulate the CPU time of the trials: the only files that differ between runs."""
        name:
            f"cpu_time_{study.rule_suffix}"
        input:
            **study.results,
            settings=study.jobs["cpu_time"].settings,
        output:
            tables=study.outputs["cpu_time"],
        log:
            f"{LOGS}/{study.name}/cpu_time.log",
        resources:
            **study.jobs["cpu_time"].resources._asdict(),
        run:
            run_job(log, threads)

    rule:
        """Draw the study's figures as PNG and PDF."""
        name:
            f"figures_{study.rule_suffix}"
        input:
            **study.results,
            settings=study.jobs["figures"].settings,
        output:
            figures=reported(study.outputs["figures"], "figures", study.name),
        log:
            f"{LOGS}/{study.name}/figures.log",
        resources:
            **study.jobs["figures"].resources._asdict(),
        run:
            run_job(log, threads)

    rule:
        """Typeset the study's own PDF."""
        name:
            f"report_{study.rule_suffix}"
        input:
            **study.results,
            settings=study.jobs["report"].settings,
            exhibits=study.exhibits,
        output:
            report=reported(study.outputs["report"], "report", study.name),
        log:
            f"{LOGS}/{study.name}/report.log",
        resources:
            **study.jobs["report"].resources._asdict(),
        run:
            run_job(log, threads)


for study in PLAN.replications:

    rule:
        """Replay the paper's printed settings."""
        name:
            f"audit_{study.rule_suffix}"
        input:
            cases=study.results["cases"],
            settings=study.jobs["audit"].settings,
            printed=[path.as_posix() for path in study.paper.files],
        output:
            audits=study.outputs["audit"],
        log:
            f"{LOGS}/{study.name}/audit.log",
        resources:
            **study.jobs["audit"].resources._asdict(),
        run:
            run_job(log, threads)

    rule:
        """Set our values beside the paper's, and judge each number and claim."""
        name:
            f"replicate_{study.rule_suffix}"
        input:
            **study.results,
            settings=study.jobs["replicate"].settings,
            printed=[path.as_posix() for path in study.paper.files],
            audits=study.outputs["audit"],
        output:
            tables=reported(study.outputs["replicate"], "replicate", study.name),
        log:
            f"{LOGS}/{study.name}/replicate.log",
        resources:
            **study.jobs["replicate"].resources._asdict(),
        run:
            run_job(log, threads)
