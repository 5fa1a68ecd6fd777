TRIALS = "{study}/trials/{problem}/{algorithm}/{numbers}"
RECHECK = "{study}/recheck/{problem}"

# Cores that a small study has no jobs for go to the kernel.
TRIAL_JOBS = sum(job.stage == "trials" for job in PLAN.jobs.values())
CORES = 1 if workflow.resource_settings.nodes else workflow.resource_settings.cores or 1


rule trials:
    """Run some trials of one algorithm on one problem. A failed rerun keeps the earlier file."""
    input:
        case=from_job(TRIALS, case_unless_stored),
    output:
        trials=update(f"{RESULTS}/{TRIALS}.parquet"),
    log:
        f"{LOGS}/{TRIALS}.log",
    threads: max(1, CORES // TRIAL_JOBS)
    resources:
        **resources_of(TRIALS),
    run:
        run_job(log, threads)


rule recheck:
    """Have PYPOWER solve every stored setting of one problem again."""
    input:
        settings=from_job(RECHECK, lambda job: job.settings),
        case=argument(RECHECK, "case"),
        optimum=argument(RECHECK, "optimum"),
        bound=argument(RECHECK, "bound"),
        trials=from_job(RECHECK, lambda job: [each["output"] for each in job.arguments["trials"]]),
    output:
        rechecked=f"{RESULTS}/{RECHECK}.csv",
    log:
        f"{LOGS}/{RECHECK}.log",
    resources:
        **resources_of(RECHECK),
    run:
        run_job(log, threads)
