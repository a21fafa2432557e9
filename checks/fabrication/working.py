"""The calculation of a girder's most utilised stiffener."""

import numpy as np

from slank.catalogue.shapes import Section
from slank.checks.fabrication.girder import Girder, Stiffener
from slank.checks.fabrication.sites import sites_of
from slank.checks.planning.problem import Inputs, problems_for, traits
from slank.checks.working import sheet, stiffeners
from slank.checks.working.places import any_place
from slank.kernels import fields
from slank.kernels.engine.lanes import read


def worst_stiffener(section: Section, inputs: Inputs, found: Girder) -> tuple[Stiffener, list[sheet.Step]]:
    """`found` must have stiffeners."""
    own, problems = (
        max(found.stiffeners, key=lambda each: each.utilisation),
        problems_for(*inputs, **traits([section])),
    )
    w, sites = sheet.start(any_place(section, problems[0])), sites_of(problems)
    w.hot = False  # the forces carry the factor of fire
    nearest = min(abs(x - own.x) for site in sites for x in site.places)
    here = [
        (
            stiffeners.at_site(w, 1e3 * site.spacing),
            read(fields.Site, iter(site.row())),
            own.b,
            own.t,
            own.throat,
        )
        for site in sites
        if any(abs(x - own.x) <= nearest for x in site.places)
    ]
    with np.errstate(all="ignore"):
        worst = max(here, key=lambda arguments: stiffeners.utilisation(w, *arguments))
        return own, sheet.write_alone(w, stiffeners.flats(w, *worst))
