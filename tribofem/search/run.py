"""A whole search, from the case's [optimize] table to its folder."""

import math
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from tribofem.case import Case, CaseError, Problem, with_settings
from tribofem.findings import Findings
from tribofem.report import render_findings
from tribofem.runner.launch import workers_for
from tribofem.runner.lifecycle import Options, refuse_foreign, running
from tribofem.runner.progress import Progress
from tribofem.runner.single import run_single
from tribofem.search.correction import corrected
from tribofem.search.designs import Design, analytic_key, assess
from tribofem.search.explore import combinations, explore, shortlist
from tribofem.search.findings import search_findings
from tribofem.store import formats, layout
from tribofem.store.draft import Draft
from tribofem.store.files import holds
from tribofem.store.folder import Folder
from tribofem.store.inputs import case_text, input_names, lasting
from tribofem.store.results import findings_json, read_summary

_IGNORES_STUDY = "study: `optimize` ignores this table; use `run` to compare its variants"
_MOST_COMBINATIONS = 200


@dataclass(frozen=True)
class Search:
    """`outcome` is the content of search.json."""

    outcome: dict[str, Any]
    findings: Findings


def run_search(
    case: Case, path: Path, jobs: int | None, progress: Progress, *, fresh: bool = False
) -> Search:
    if case.optimize is None:
        message = 'is missing; add [optimize] with minimize = "...", and [optimize.vary]'
        raise CaseError(Problem("optimize", message))
    table, choices = case.optimize, combinations(case.optimize)
    if len(choices) > _MOST_COMBINATIONS:
        message = f"has {len(choices)} combinations of choices; the limit is {_MOST_COMBINATIONS}"
        raise CaseError(Problem("optimize.vary", message))
    setting, sign = ("minimize", 1.0) if table.minimize else ("maximize", -1.0)
    objective = str(table.minimize or table.maximize)
    judge = partial(assess, case, key=analytic_key(case, setting, objective), sign=sign)
    folder = Folder(path, "optimize")
    folder.refuse_foreign(
        [layout.BEST, layout.DESIGNS, layout.SEARCH_FINDINGS, layout.SEARCH, layout.REPORT]
    )
    inputs = input_names(case)
    folder.refuse_foreign(
        name for own, name in inputs.items() if not holds(path / name, own.read_bytes())
    )

    searches = []
    for chosen in choices:
        searches.append(explore(judge, table.bounds, chosen))
        progress.advance("Analytic search", len(searches), len(choices))
    tried = sorted((design for search in searches for design in search), key=lambda d: d.rank)
    if tried[0].summary is None:
        message = f"holds no design that can be built; for one, {tried[0].refusal}"
        raise CaseError(Problem("optimize.vary", message))

    picked, pairs = shortlist(searches, table.confirm), list[tuple[Design, Design]]()
    for number, design in enumerate(picked, 1):
        refuse_foreign(
            folder, with_settings(case, design.settings), f"{layout.design_name(number)}/"
        )
    with (
        closing(workers_for(case, jobs, None, not picked, progress)) as workers,
        running(folder, progress, fresh=fresh) as draft,
    ):

        def confirm(design: Design) -> Design:
            name, own = (
                f"{layout.design_name(len(pairs) + 1)}/",
                with_settings(case, design.settings),
            )
            refuse_foreign(folder, own, name)
            run_single(own, draft.inner(name), Options(workers, progress, analytic_only=False))
            pairs.append((design, _by_elements(design, read_summary(draft.path / name))))
            return pairs[-1][1]

        for design in picked:
            confirm(design)
        corrected(judge, table.bounds, pairs, confirm, table.corrections)
        picked, confirmed = [theory for theory, _ in pairs], [solved for _, solved in pairs]
        place, winner = min(enumerate(confirmed or tried), key=lambda own: own[1].rank)
        if winner.margin >= 0:
            draft.write(layout.BEST, case_text(with_settings(case, winner.settings), inputs))
        tried, picked, confirmed = (
            [replace(design, settings=lasting(design.settings, inputs)) for design in designs]
            for designs in (tried, picked, confirmed)
        )
        best = (confirmed or tried)[place]
        outcome = {
            "format_version": layout.FORMAT_VERSION,
            "objective": best.key,
            "value": best.value,
            "feasible": best.margin >= 0,
            "settings": best.settings,
            "result": layout.design_name(place + 1) if confirmed else None,
            "designs_tried": len(tried),
        }
        findings = search_findings(best, tried, list(zip(picked, confirmed, strict=True)), table)
        findings.warnings.extend([_IGNORES_STUDY] * bool(case.study))
        _write(draft, case, tried, Search(outcome, findings))
    return Search(outcome, findings)


def _by_elements(design: Design, summary: dict[str, Any]) -> Design:
    twin = design.key.replace("_analytic", "_fem")
    key = twin if twin in summary else design.key
    return replace(design, summary=summary, key=key, foreseen=math.inf)


def _write(draft: Draft, case: Case, tried: list[Design], search: Search) -> None:
    inputs = input_names(case)
    for path, name in inputs.items():
        draft.write(name, path.read_bytes())
    rows = [d.settings | {d.key: d.value, "missed": d.missed} for d in tried]
    draft.write(layout.DESIGNS, formats.to_csv(list(rows[0]), rows))
    title, text = case.title or f"Design search for the {case.kind} case", case_text(case, inputs)
    findings = findings_json(search.findings, len(rows), {}, title=title, case=text)
    draft.write(layout.SEARCH_FINDINGS, findings)
    draft.write(layout.REPORT, render_findings(title, text, search.findings))
    draft.write(layout.SEARCH, formats.to_json(search.outcome, indent=2))
