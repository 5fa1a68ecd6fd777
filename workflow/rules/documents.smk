rule verdicts:
    """Gather the verdicts of all replications in one file."""
    input:
        settings=PLAN.jobs["_all/verdicts"].settings,
        replications=[study.outputs["replicate"] for study in PLAN.replications],
    output:
        verdicts=reported(PLAN.outputs["verdicts"], "verdicts"),
    log:
        f"{LOGS}/_all/verdicts.log",
    resources:
        **resources_of("_all/verdicts"),
    run:
        run_job(log, threads)


rule paper:
    """Typeset the paper, and write the gallery of figures."""
    input:
        settings=PLAN.jobs["_all/paper"].settings,
        results=[list(study.results.values()) for study in PLAN.chapters],
        exhibits=[study.exhibits for study in PLAN.chapters],
        benchmarks=PLAN.outputs.get("benchmarks", []),
    output:
        documents=reported(PLAN.outputs["paper"], "paper"),
    log:
        f"{LOGS}/_all/paper.log",
    resources:
        **resources_of("_all/paper"),
    run:
        run_job(log, threads)


if "benchmarks" in PLAN.outputs:

    rule benchmarks:
        """Write the page of the literature's standard set-ups."""
        input:
            settings=PLAN.jobs["_all/benchmarks"].settings,
            solved=[job.output for job in PLAN.setups],
        output:
            page=reported(PLAN.outputs["benchmarks"], "benchmarks"),
        log:
            f"{LOGS}/_all/benchmarks.log",
        resources:
            **resources_of("_all/benchmarks"),
        run:
            run_job(log, threads)


if "notebooks" in PLAN.outputs:

    rule notebooks:
        """Run the notebooks on the last chapter's results, and export them."""
        input:
            **PLAN.chapters[-1].results,
            settings=PLAN.jobs["_all/notebooks"].settings,
        output:
            pages=reported(PLAN.outputs["notebooks"], "notebooks"),
        log:
            f"{LOGS}/_all/notebooks.log",
        resources:
            **resources_of("_all/notebooks"),
        run:
            run_job(log, threads)
