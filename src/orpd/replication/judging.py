"""Work out every formula of a paper's file, and gather the evidence for its verdicts."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from orpd.algorithms.catalogue import CATALOGUE
from orpd.analysis.results import Results
from orpd.errors import InputError
from orpd.files.schema import Location
from orpd.replication.findings import Finding
from orpd.replication.formula import Named
from orpd.replication.spec import Claim, Entry, Item, Paper, Remarks, Rival, matches
from orpd.replication.trial_views import NoSuchRunError
from orpd.replication.verdicts import OBJECTIONS, Evidence, Verdict, judge_claim, judge_number
from orpd.replication.vocabulary import Vocabulary
from orpd.wording import listing

Touched = set[tuple[str, str]]


@dataclass(frozen=True)
class Judged:
    """A cell or a claim: our value, and its verdict if the paper prints it."""

    entry: Entry | None
    ours: float
    verdict: Verdict | None
    problem: str = ""  # of its trials
    rivals: dict[str, Verdict] = field(default_factory=dict)  # by name, those that touch it


class Judge:
    def __init__(self, results: Results, paper: Paper) -> None:
        self._results, self._paper = results, paper
        self.words = Vocabulary(results, paper)
        self._rivals = [(each, Vocabulary(results, paper, each)) for each in paper.spec.rivals]

    def cell(self, item: Item, entry: Entry) -> Judged:
        words, rule = self.words, entry.rule
        names = {name: Named(text) for name, text in item.let.items()}
        scope = {**names, "row": entry.row, "column": entry.column}
        with self.blamed_on(entry.location):
            if not rule.ours and entry.printed and not rule.untestable:
                raise InputError("the rule needs 'ours', or the reason why it is 'untestable'")
            ours = float(words.value(rule.ours, scope)) if rule.ours else math.nan
            touched = set(words.touched) if rule.ours else set()
            if any(kind == "printed" for kind, _ in touched):
                raise InputError("our value must not be computed from a printed one")
            if not entry.printed:
                return Judged(entry, ours, None)
            found = self._evidence(words, entry, scope, ours, touched)
            verdict = judge_number(item.item, entry, found)

            def under(rival: Rival, other: Vocabulary) -> Verdict | None:
                value, own = float(other.value(rule.ours, scope)), set(other.touched)
                if ("rival", rival.name) not in own:
                    return None
                if not rival.tests_the_judge:
                    evidence = self._evidence(other, entry, scope, value, own)
                    return judge_number(item.item, entry, evidence)
                if not math.isfinite(value):
                    return None
                as_printed = replace(entry, printed=f"{value:.{entry.decimals}f}")
                return judge_number(item.item, as_printed, replace(found, bound=-math.inf))

            problem = min((name for kind, name in touched if kind == "trials"), default="")
            if verdict.verdict == "impossible":  # whatever our trials do
                touched = {("flow", str(rule.bound))}
            rivals = self._under_rivals(verdict, touched, under)
        return Judged(entry, ours, self._qualified(verdict, rule, touched, rivals), problem, rivals)

    def claim(self, index: int, claim: Claim) -> Judged:
        with self.blamed_on(("claims", index, "test")):
            finding = self.words.value(claim.test, {}) if claim.test else None
            if not isinstance(finding, Finding | None):
                raise InputError("a test must give a finding, as that(…) and lower(…) do")
            verdict, touched = judge_claim(claim, finding), set(self.words.touched)

            def under(rival: Rival, other: Vocabulary) -> Verdict | None:
                if rival.tests_the_judge:
                    return None
                again = judge_claim(claim, other.value(claim.test, {}))
                return again if ("rival", rival.name) in other.touched else None

            rivals = self._under_rivals(verdict, touched, under)
        return Judged(None, math.nan, self._qualified(verdict, claim, touched, rivals), "", rivals)

    def _evidence(
        self, words: Vocabulary, entry: Entry, scope: dict[str, Any], ours: float, touched: Touched
    ) -> Evidence:
        rule, kinds = entry.rule, {kind for kind, _ in touched}
        found = Evidence(ours, is_input=not kinds)
        if rule.bound:
            proven = self._results.reference(rule.bound).bound_within_tolerance
            found = replace(found, bound=proven / rule.times)
        if rule.untestable or not kinds:
            return found
        if rule.scale:
            found = replace(found, scale=float(self.words.value(rule.scale, scope)))
        if "trials" in kinds:
            return replace(found, resampled=words.resampled(rule.ours, scope))
        return replace(found, rounding_slack=words.rounding_slack(rule.ours, scope))

    def _under_rivals(
        self,
        verdict: Verdict,
        touched: Touched,
        under: Callable[[Rival, Vocabulary], Verdict | None],
    ) -> dict[str, Verdict]:
        rivals = {}
        is_counted = verdict.kind in ("result", "claim") and verdict.verdict != "not-testable"
        for rival, words in self._rivals if is_counted and "trials" in dict(touched) else ():
            with suppress(NoSuchRunError):
                if (again := under(rival, words)) is not None:
                    rivals[rival.name] = again
        return rivals

    def _qualified(
        self, verdict: Verdict, own: Remarks, touched: Touched, rivals: dict[str, Verdict]
    ) -> Verdict:
        """One rule for numbers and claims: it rests on all that its formula touched."""
        names = {name for kind, name in touched if kind in ("trials", "flow", "run")}
        remarks = [own] + [
            remark
            for pattern, remark in self._paper.spec.remarks.items()
            if any(matches(name, [pattern]) for name in names)
        ]
        for name in sorted(name for kind, name in touched if kind == "algorithm"):
            if words := CATALOGUE[name].stand_in:
                remarks.append(Remarks(stand_in=f"{words[0].upper()}{words[1:]}."))
        readings = [rival.name for rival, _ in self._rivals if rival.kind == "reading"]
        changing = [n for n in readings if n in rivals and _differ(verdict, rivals[n])]
        if changing:
            remarks.append(Remarks(choice=f"The verdict changes with {listing(changing)}."))
        return verdict.qualified(remarks)

    @contextmanager
    def blamed_on(self, location: Location) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self._paper.document.error(location, str(error)) from None
        except TypeError:
            raise self._paper.document.error(location, "'ours' must give one number") from None


def _differ(one: Verdict, other: Verdict) -> bool:
    """A step between reproduced and inconclusive only shows a rival's smaller sample."""
    return one.verdict != other.verdict and bool({one.verdict, other.verdict} & set(OBJECTIONS))
