keep-going: true  # one failing study does not stop the others
rerun-incomplete: true  # after a kill
scheduler: greedy
quiet: [rules, host]
force-use-threads: true  # a rule only waits for its own process: spare it a second Snakemake
