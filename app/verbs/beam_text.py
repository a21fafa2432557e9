"""What the commands print about actions."""

from typing import Any

from slank.catalogue.shapes import Section
from slank.checks import beam_results
from slank.inputs.beams.beam import Beams
from slank.report import terminal
from slank.report.beams import camber_text, reaction_rows
from slank.verbs.outcome import Outcome

COLUMNS = 5  # supports in one table


def with_reactions(outcome: Outcome, beams: Beams | None, section: Section) -> Outcome:
    """Add the reactions and camber of this section to the text, and with the combinations to the JSON."""
    if beams is None:
        return outcome
    for beam in beams.stages:
        rows = reaction_rows(beam, section)
        parts = [terminal.paragraph(f"{section.name}{f', {beam.stage}' * bool(beam.stage)}:")]
        parts += [
            terminal.table([[row[0], *row[first : first + COLUMNS]] for row in rows])
            for first in range(1, len(rows[0]), COLUMNS)
        ]
        outcome.text = "\n\n".join([outcome.text, *parts, terminal.paragraph(camber_text(beam, section))])
    outcome.extra |= {
        "combinations": beam_results.combinations(beams),
        **beam_results.beam_records(beams, section),
    }
    return outcome


def combinations(rows: list[dict[str, Any]]) -> Outcome:
    headings = {"stage": "stage", "limit_state": "limit state", "case": "combination"}
    return Outcome(True, terminal.records(rows, headings, len(rows)), rows)
