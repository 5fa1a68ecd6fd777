"""`orpd flow`."""

from pathlib import Path
from typing import Any

from orpd.cli.answer import Answer
from orpd.network.read import read_network
from orpd.paths import ROOT
from orpd.powerflow.flow import PowerFlow, power_flow


def run(network: str, q_limits: bool) -> Answer:
    if _is_problem(network):
        return _base_case(network, q_limits)
    case = read_network(network)
    flow = power_flow(case, q_limits)
    warnings = [*case.warnings, *flow.warnings]
    data = _summary(flow) | {"warnings": warnings}
    return Answer(data, _lines(case.name, flow), flow.converged, warnings)


def _is_problem(name: str) -> bool:
    """Told without the problem's modules, which take longer to import than a flow to solve."""
    if Path(name).is_file():
        return Path(name).suffix.lower() in (".yaml", ".yml")
    stem = name.rpartition(":")[0] or name  # as in ieee30-19:l_index
    bundled = {path.stem for path in (ROOT / "config/problems").glob("*.yaml")}
    return stem in bundled or stem.lower().endswith((".yaml", ".yml"))


def _base_case(name: str, q_limits: bool) -> Answer:
    """Each scenario of a problem, with its edits made and no control moved."""
    from orpd.problem.load import load_problem

    problem = load_problem(name)
    states = problem.intact
    flows = [power_flow(state.network, q_limits or problem.switching) for state in states]
    warnings = list(dict.fromkeys([*problem.warnings, *(w for f in flows for w in f.warnings)]))
    summaries = [_summary(flow) for flow in flows]
    if len(states) == 1:
        lines, data = _lines(problem.name, flows[0]), summaries[0]
    else:
        pairs = list(zip(states, flows, strict=True))
        lines = [line for s, flow in pairs for line in _lines(f"{problem.name}, {s.name}", flow)]
        data = _overall(summaries, [state.weight for state in states])
        data["scenarios"] = [{"name": state.name} | _summary(flow) for state, flow in pairs]
        if data["converged"]:
            lines.append(f"Weighted mean loss: {_megawatts(data['loss_mw'])}")
    return Answer(data | {"warnings": warnings}, lines, data["converged"], warnings)


def _summary(flow: PowerFlow) -> dict[str, Any]:
    return {
        "converged": flow.converged,
        "loss_mw": flow.loss_mw,
        "vm_min": float(flow.vm.min()),
        "vm_max": float(flow.vm.max()),
        "buses": len(flow.bus),
    }


def _overall(summaries: list[dict[str, Any]], weights: list[float]) -> dict[str, Any]:
    """The mean loss and the extreme voltages; a scenario that does not converge has the say."""
    if failed := [each for each in summaries if not each["converged"]]:
        return dict(failed[0])
    return {
        "converged": True,
        "loss_mw": sum(w * each["loss_mw"] for w, each in zip(weights, summaries, strict=True)),
        "vm_min": min(each["vm_min"] for each in summaries),
        "vm_max": max(each["vm_max"] for each in summaries),
        "buses": max(each["buses"] for each in summaries),
    }


def _lines(name: str, flow: PowerFlow) -> list[str]:
    if not flow.converged:
        return [f"{name}: the power flow does not converge; it may have no solution."]
    low, high = flow.vm.argmin(), flow.vm.argmax()
    return [
        f"{name}: the power flow of {len(flow.bus):,} buses converged.",
        f"Loss: {_megawatts(flow.loss_mw)}",
        f"Voltages: {flow.vm[low]:.4f} pu at bus {flow.bus[low]} "
        f"to {flow.vm[high]:.4f} pu at bus {flow.bus[high]}",
    ]


def _megawatts(loss: float) -> str:
    return f"{loss:,.{4 if loss >= 0.1 else 7}f} MW"
