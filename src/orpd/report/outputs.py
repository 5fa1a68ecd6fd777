"""The files of the documents, known from the studies alone."""

from collections.abc import Iterable

from orpd.paths import ROOT
from orpd.study.model import Study

TEMPLATES = sorted((ROOT / "paper").glob("*.typ"))

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
ARTICLE = "paper/paper.pdf"
GALLERY = "figures/README.md"
SCORECARD_TABLE = "paper/scorecard.md"
HEADLINE_FILES = (
    SCORECARD_TABLE,
    *(f"figures/{name}.{end}" for name in ("findings", "scorecard") for end in ("png", "pdf")),
)


def chapters(studies: Iterable[Study]) -> list[Study]:
    """The studies that the paper shows: those with a `chapter`, or else all."""
    given = list(studies)
    numbered = [study for study in given if study.spec.chapter]
    return sorted(numbered, key=lambda study: (study.spec.chapter, study.name)) or given


def paper_files(shown: Iterable[Study]) -> list[str]:
    """What `write_paper` leaves in the output folder for these chapters."""
    if not any(study.spec.replicates for study in shown):
        return [ARTICLE, GALLERY]
    return [ARTICLE, GALLERY, *HEADLINE_FILES]
