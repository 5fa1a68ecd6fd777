# These files are named after the hash of all that decides them. That stands in for the problem's
# own files as inputs, since a comment in one of those must not cost any trial.
CASE = "_problems/{problem}/case"
OPTIMUM = "_problems/{problem}/optimum-{key}"
BOUND = "_problems/{problem}/bound-{key}"


rule prepare:
    """Check a problem against its network, and store the two together."""
    output:
        case=f"{RESULTS}/{CASE}.json",
    log:
        f"{LOGS}/{CASE}.log",
    priority: 3
    resources:
        **resources_of(CASE),
    run:
        run_job(log, threads)


rule optimum:
    """Find the best setting with IPOPT."""
    input:
        case=rules.prepare.output.case,
    output:
        optimum=f"{RESULTS}/{OPTIMUM}.json",
    log:
        f"{LOGS}/{OPTIMUM}.log",
    priority: 1
    resources:
        **resources_of(OPTIMUM),
    run:
        run_job(log, threads)


rule bound:
    """Prove a lower bound, and tighten it towards that optimum."""
    input:
        case=rules.prepare.output.case,
        optimum=argument(BOUND, "optimum"),
    output:
        bound=f"{RESULTS}/{BOUND}.json",
    log:
        f"{LOGS}/{BOUND}.log",
    priority: 1
    resources:
        **resources_of(BOUND),
    run:
        run_job(log, threads)
