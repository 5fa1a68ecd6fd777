"""A paper's section of the article. Its numbers come from results, and its findings are checked."""

import logging
from collections import Counter
from typing import Any

from orpd.replication.formula import View
from orpd.replication.judging import Judge, Judged
from orpd.replication.spec import Paper, matches
from orpd.replication.verdicts import Verdict


class Tally(View):
    """Some verdicts, for formulas."""

    def __init__(self, verdicts: list[Verdict]) -> None:
        self._verdicts = verdicts

    def count(self, *names: str) -> int:
        """Of these verdicts, or of all."""
        found = Counter(each.verdict for each in self._verdicts)
        return sum(found[name] for name in names or found)

    def resting_on(self, basis: str) -> "Tally":
        return Tally([each for each in self._verdicts if each.rests_on == basis])

    def all_are(self, *names: str) -> bool:
        return 0 < self.count(*names) == self.count()


def discussion(
    paper: Paper, judge: Judge, judged: list[Judged], warn: bool
) -> list[dict[str, Any]]:
    """Each paragraph's text and exhibits, and how many sentences were left out of it."""

    def tally(kind: str, key: str, patterns: tuple[str, ...], rival: str) -> Tally:
        found = [each.rivals.get(rival) if rival else each.verdict for each in judged]
        counted = [v for v in found if v and v.kind == kind and v.verdict != "not-testable"]
        return Tally([v for v in counted if matches(getattr(v, key), [*patterns] or ["*"])])

    names = {
        "numbers": lambda *items, rival="": tally("result", "item", items, rival),
        "claims": lambda *texts, rival="": tally("claim", "quantity", texts, rival),
    }
    paragraphs = []
    for index, passage in enumerate(paper.spec.discussion):
        kept = []
        for place, sentence in enumerate(passage.sentences):
            with judge.blamed_on(("discussion", index, "sentences", place)):
                if not sentence.given or judge.words.value(sentence.given, names):
                    kept.append(judge.words.value(f'f"""{sentence.says} """', names).strip())
                elif warn:
                    logging.getLogger("orpd").warning(
                        "no longer true, so left out: %s", sentence.says
                    )
        left_out = len(passage.sentences) - len(kept)
        placing = passage.model_dump(include={"shows", "in_abstract"})
        paragraphs.append({"text": " ".join(kept), "left_out": left_out} | placing)
    return paragraphs
