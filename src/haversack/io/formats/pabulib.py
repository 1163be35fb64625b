"""Pabulib's participatory budgets: the sections META, PROJECTS and VOTES, each a table with semicolons."""

import re
from collections import Counter

from haversack.io.formats.lines import Lines, check_extent, split_line
from haversack.io.table import Content, Plain, Table, key
from haversack.model.errors import InputError

_HEADING = re.compile(r'^[ "]*(META|PROJECTS|VOTES)[ ";]*$', re.MULTILINE | re.IGNORECASE)
# Rules of the election that a knapsack of its projects does not keep.
_FURTHER_RULES = ("budget_per_category", "budget_per_neighborhood", "min_project_score_threshold")


def looks_like_pabulib(text: str) -> bool:
    return re.match(r'\s*"?META[ ";]*\n\s*"?key"? *; *"?value', text, re.IGNORECASE) is not None


def read_pabulib(text: str, notices: list[str]) -> Content:
    """The projects, with the budget as their capacity."""
    sections = _sections(text)
    if "PROJECTS" not in sections:
        raise InputError("has no section PROJECTS, which a Pabulib file needs")
    pairs = (split_line(line, ";") for line in sections.get("META", ("", 0))[0].split("\n"))
    meta = {key(pair[0]).replace(" ", "_"): pair[1].strip() for pair in pairs if len(pair) > 1}
    projects = _table(*sections["PROJECTS"])
    projects.may_have_totals = False
    if meta.get("num_projects", str(len(projects))) != str(len(projects)):
        notices.append(f"META promises {meta['num_projects']:.20} projects, but PROJECTS lists {len(projects):,}.")
    if rules := [rule for rule in _FURTHER_RULES if meta.get(rule, "").strip("0")]:
        notices.append(f"Of the election's rules, only the budget is kept, and not {' or '.join(rules)}.")
    if {"votes", "score"}.isdisjoint(map(key, projects.header)) and "VOTES" in sections:
        _count_votes(projects, _table(*sections["VOTES"]), notices)
    budget = meta.get("budget")
    return Content(
        projects, budget and Plain(budget.replace(",", ".") if re.fullmatch(r"\d+,\d\d?", budget) else budget)
    )


def _sections(text: str) -> dict[str, tuple[str, int]]:
    """Each section's text, and the number of its first line."""
    headings = []
    for heading in _HEADING.finditer(text):
        headings.append(heading)
        if heading[1].upper() == "VOTES" and len(headings) > 2:
            break  # nearly all of the file follows
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    return {
        heading[1].upper(): (text[heading.end() + 1 : end], text.count("\n", 0, heading.end()) + 2)
        for heading, end in zip(headings, ends, strict=False)
    }


def _table(text: str, first_number: int) -> Table:
    check_extent(text, ";")
    body = text.lstrip("\n")
    header, _, rows = body.partition("\n")
    number = first_number + len(text) - len(body) + 1
    return Lines([name.strip() for name in split_line(header, ";")] or [""], True, rows, number, ";")


def _count_votes(projects: Table, ballots: Table, notices: list[str]) -> None:
    if "vote" not in ballots.header or "project_id" not in projects.header:
        return
    lists = ballots.column(ballots.header.index("vote"))
    votes = Counter(project for listed in lists for project in {each.strip() for each in listed.split(",")})
    identifiers = projects.column(projects.header.index("project_id"))
    projects.add_column("votes", [str(votes[each.strip()]) for each in identifiers])
    notices.append("PROJECTS has no votes, so each project's are the ballots in VOTES that name it.")
