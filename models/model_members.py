"""The member table of an analysis model, with what it assumes and what it cannot check."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from slank.catalogue.angles import Angle
from slank.catalogue.boxes import WeldedBox
from slank.catalogue.shapes import Section
from slank.checks.planning.problem import needs_both_signs
from slank.files.model_exports.matching import Match, match_section, match_steel
from slank.files.model_exports.structure import CURVED, Bar, Point, Structure
from slank.inputs.member import LONGEST
from slank.models.connections import Connections, Link

MOST_NAMED = 12
STRAIGHT = 0.999  # the least chord over length, a rise of 2 %
LENGTHS = ("Lcr_y", "Lcr_z", "Lcr_T", "L_LT")
ASSUMED = (
    "WARNING: a model holds no buckling lengths or restraints. Unless a member table gives them, each member "
    "buckles over its own length: both ends are held sideways and against twist, and nothing holds it "
    "between "
    "them. That is unsafe for an end that nothing holds, and for a sway frame with first-order forces."
)


def listed(names: Iterable[str]) -> str:
    every = list(dict.fromkeys(names))
    return ", ".join(every[:MOST_NAMED]) + f" and {len(every) - MOST_NAMED:,} more" * (
        len(every) > MOST_NAMED
    )


@dataclass
class Entry:
    """A row of the table. Each of `problems` has the columns that resolve it if a user gives them all."""

    links: list[Link]
    cells: dict[str, Any]
    problems: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.cells["member"])


def is_handed(section: Section) -> bool:
    """Whether it has a left and a right, which no program's convention is confirmed for."""
    return isinstance(section, Angle) or abs(section.y_s) > 1e-6


class MemberTable:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.connections = structure, Connections(structure)
        self.match = cache(lambda profile: match_section(profile, structure.angle_axes))
        rows = {link.bar.name: row for row in self.connections.rows() for link in row}
        self.entries: list[Entry] = []
        for bar in structure.bars:
            row = rows.get(bar.name, [Link(bar, False)])
            if len(row) == 1 or not self._is_uniform(row):
                self.entries.append(self._entry([Link(bar, False)]))
                if len(row) > 1:
                    others = listed(link.bar.name for link in row if link.bar is not bar)
                    reason = (
                        f"it runs on into {others}, whose section or axes differ, with nothing to hold the "
                        "joint"
                    )
                    self.entries[-1].problems[f"{reason}. Give {', '.join(LENGTHS)}"] = LENGTHS
            elif bar is row[0].bar:
                self.entries.append(self._entry(row))

    def _is_uniform(self, row: list[Link]) -> bool:
        def kind(bar: Bar) -> Any:
            section = bar.profile and (self.match(bar.profile).section or bar.profile)
            return section, bar.material, bar.rotation, bar.problem, bar.tension_only, bar.mirrored

        section = kind(row[0].bar)[0]
        handed = isinstance(section, Section) and is_handed(section)
        reversible = not handed and all(self.connections.is_upright(link.bar) for link in row)
        return len({kind(link.bar) for link in row}) == 1 and (
            reversible or not any(link.backward for link in row)
        )

    def _length(self, bar: Bar) -> float:
        placed = bar.name in self.connections.bars
        return round(self.connections.chord(bar) if placed and not bar.length > 0 else bar.length, 6)

    def points(self, entry: Entry) -> list[Point]:
        """Empty without coordinates."""
        nodes = [n for bar, backward in entry.links for n in (bar.nodes[::-1] if backward else bar.nodes)]
        known = self.structure.nodes
        return [known[node] for node, _ in itertools.groupby(nodes)] if known.keys() >= set(nodes) else []

    def pieces(self, entry: Entry) -> list[tuple[str, float, bool]]:
        return [(bar.name, self._length(bar), backward) for bar, backward in entry.links]

    def _entry(self, row: list[Link]) -> Entry:
        bar, names = row[0].bar, [link.bar.name for link in row]
        name = "+".join(names if len(names) <= 3 else [names[0], "...", names[-1]])
        length = round(sum(self._length(link.bar) for link in row), 6)
        entry = Entry(row, {"member": name, "length": length if 1e-3 <= length <= LONGEST else None})
        points, problem = self.points(entry), bar.problem
        if bar.material and not bar.material.is_steel:
            problem = f"{bar.material.name.partition('|')[0].strip()} is not steel"
        elif not problem and not entry.cells["length"]:
            problem = f"its length is {length:g} m"
        elif not problem and points:
            path = sum(itertools.starmap(math.dist, itertools.pairwise(points)))
            # A length is exported with few digits.
            problem = CURVED * (math.dist(points[0], points[-1]) < STRAIGHT * max(path, 0.99 * length))
        if problem:
            entry.problems[problem] = ()
            return entry
        self._add_section(entry)
        self._add_steel(entry)
        self._add_ends(entry)
        return entry

    def _add_section(self, entry: Entry) -> None:
        bar = entry.links[0].bar
        match = (
            self.match(bar.profile) if bar.profile else Match(None, "the export does not define its section")
        )
        if section := match.section:
            entry.cells["section"] = section.name
            entry.cells["either_way"] = is_handed(section) or (bar.mirrored and needs_both_signs([section]))
        else:
            entry.problems[match.how] = ("section",)
            entry.cells["either_way"] = bar.mirrored
        entry.cells["either_flange"] = not self.connections.is_upright(bar)
        entry.cells["tension_only"] = bar.tension_only

    def _add_steel(self, entry: Entry) -> None:
        material = entry.links[0].bar.material
        entry.cells["steel"] = steel = material and match_steel(material)
        if material is None:
            entry.problems["the export does not define its material"] = ("steel",)
        elif isinstance(steel, float) and steel <= material.fu <= 1000:
            entry.cells["fu"] = float(math.floor(material.fu + 1e-3))
        elif steel is None and (material.needs_grade or not math.isnan(material.fy)):
            entry.problems[f"the steel {material.name!r} has no grade or strength that slank knows"] = (
                "steel",
            )

    def _add_ends(self, entry: Entry) -> None:
        connections, places, start = self.connections, [0.0], 0.0
        if any(link.bar.name in connections.roots for link in entry.links):
            entry.cells["support"] = "cantilever"
        for bar, backward in entry.links:
            length = self._length(bar)
            places += [start + (length - x if backward else x) for x in connections.carried_at(bar)]
            start += length
        if len(places) > 1:
            spans = [b - a for a, b in itertools.pairwise([*sorted(set(places)), start])]
            entry.cells["deflection_span"] = round(min(spans), 6)

    def notes(self) -> list[str]:
        checked = [entry for entry in self.entries if all(entry.problems.values())]
        bars = {link.bar.name: entry for entry in checked for link in entry.links}
        matches = {
            bar.profile.name: self.match(bar.profile) for e in checked for bar, _ in e.links if bar.profile
        }
        found = {name: match for name, match in matches.items() if match.section}
        strengths = (entry.cells["steel"] for entry in checked)
        lists = {
            "WARNING: without coordinates, pieces of one member and free ends cannot be found among": (
                name for name in bars if name not in self.connections.bars
            ),
            "WARNING: these run on through a node that is held in one plane only, and are taken as held "
            "both ways "
            "there": (bars[name].name for name in self.connections.held_one_way() if name in bars),
            "Pieces in line, with nothing else at their joints, are checked as one member, to whose length a "
            "deflection limit refers": (entry.name for entry in checked if len(entry.links) > 1),
            "These have an end that no member or support holds, and are checked as cantilevers": (
                entry.name for entry in checked if "support" in entry.cells
            ),
            "Sections built from their dimensions": (
                f"{name} as {match.section}" for name, match in found.items() if match.how == "dimensions"
            ),
            "Sections that could not be confirmed, since A and I are not exported": (
                name for name, match in found.items() if not match.confirmed
            ),
            "Hollow sections that may be cold-formed are taken as that": (
                name
                for name, match in found.items()
                if str(match.section).endswith(" CF") and "CF" not in name.upper()
            ),
            "Boxes with sharp corners are taken as welded. If one is a hollow section, name it in a member "
            "table": (name for name, match in found.items() if isinstance(match.section, WeldedBox)),
            "These yield strengths are taken for every thickness": (
                f"{fy:g} MPa" for fy in strengths if isinstance(fy, float)
            ),
            "WARNING: the model gives no steel grade, so that of the settings is taken for": (
                entry.name for entry in checked if entry.cells["steel"] is None and not entry.problems
            ),
        }
        notes = [f"{text}: {names}." for text, own in lists.items() if (names := listed(own))]
        if self.structure.supports is None and self.connections.bars:
            notes.append(
                "The export lists no supports. One is taken to be under each column that ends alone."
            )
        return [ASSUMED, *notes, *self.structure.notes]
