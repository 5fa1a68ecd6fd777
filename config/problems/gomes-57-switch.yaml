description: gomes-57 with a flow in which a generator at its reactive limit stops holding its voltage
extends: gomes-57.yaml
generator_q_limits: switch  # FITTED: the paper's eq. (4) penalises the excess instead
