"""Which stages a job runs. One that is not listed is neither compiled nor paid for."""

from dataclasses import dataclass

from slank.checks.member import Member
from slank.checks.settings import Settings
from slank.kernels import (
    buckling,
    classify,
    critical_moment,
    deflection,
    effective,
    elastic,
    families,
    fire,
    holes,
    interaction,
    ledge,
    ltb,
    material,
    opening_member,
    patch,
    resistance,
    shear_buckling,
    torsion,
    verdict,
    walls,
)
from slank.kernels.drivers import OWN_LOAD
from slank.kernels.jit import Stage

Stages = tuple[Stage, ...]

_ANNEX = {
    "A": (interaction.annex_a,),
    "B": (interaction.annex_b,),
    "either": (
        interaction.annex_b,
        interaction.remember_method,
        interaction.annex_a,
        interaction.lower_method,
    ),
}


def _if(condition: object, *stages: Stage) -> Stages:
    return stages if condition else ()


@dataclass(frozen=True)
class Pipelines:
    """`families` says that there may be turned sections, or others than I and hat."""

    member: Member
    settings: Settings
    class_limit: bool
    families: bool
    torsion: bool
    flows: bool = False

    @property
    def preparation(self) -> Stages:
        """What turns a section's geometry into a `fields.Section`."""
        return (
            material.material,
            *_if(self.torsion or self.flows or self.settings.elastic, walls.wall_properties),
            *_if(self.member.ledge, ledge.weaken_by_ledge),
            *_if(self.member.openings, opening_member.net_section),
            effective.effective_properties,
            shear_buckling.web_properties,
            *_if(self.member.bearing, patch.patch_properties),
            buckling.column_properties,
            ltb.ltb_properties,
            interaction.annex_a_properties,
        )

    def up_to_resistance(self, stages: Stages) -> Stages:
        """The preparation and `stages` as far as 6.2, which they can only add to; empty without 6.2."""
        if resistance.resistance not in stages:
            return ()
        return (
            *self.preparation[: self.preparation.index(effective.effective_properties) + 1],
            *stages[: stages.index(resistance.resistance) + 1],
            *_if(verdict.drop_reversed in stages, verdict.drop_reversed),
        )

    @property
    def serviceability(self) -> Stages:
        return (verdict.begin, *_if(self.families, OWN_LOAD, families.turn_load), deflection.deflection)

    def strength(
        self,
        *,
        section: bool,
        stability: bool,
        hot: bool,
        diagram: bool = False,
        given: bool = False,
        reverse: bool = False,
    ) -> Stages:
        """For lanes in fire, with a `diagram`, with the engineer's M_cr or C1 `given`, or of both signs."""
        return (
            verdict.begin,
            *_if(self.families or hot, OWN_LOAD),
            *_if(self.families, families.turn_load),
            classify.classify,
            *_if(self.families, families.family_class),
            *_if(self.settings.elastic, elastic.elastic_class),
            *_if(hot, fire.hot_strength),
            classify.class_resistances,
            *_if(section, *self._cross_section(hot)),
            *_if(
                stability and any(self.member.buckling_lengths.values()),
                *self._stability(hot, diagram, given),
            ),
            *_if(self.class_limit, verdict.class_limit),
            *_if(reverse and not self.member.uneven_holes, verdict.drop_reversed),
        )

    def _cross_section(self, hot: bool) -> Stages:
        return (
            resistance.resistance,
            *_if(hot, fire.hot_resistance),
            *_if(self.families, families.resultant_shear),
            *_if(self.torsion, torsion.torsion),
            effective.stress_plane,
            resistance.high_shear,
            *_if(self.families, families.family_interaction),
            *_if(self.torsion, torsion.torsion_bending),
            *_if(self.settings.elastic, elastic.von_mises),
            fire.hot_webs if hot else shear_buckling.slender_webs,
            *_if(self.member.ledge, ledge.ledge),
            *_if(self.member.bearing, patch.patch_load),
            # EN 1993-1-2 4.2.1(5): a joint is cooler than its member.
            *_if(self.member.holes and not hot, holes.net_section),
        )

    def _stability(self, hot: bool, diagram: bool, given: bool) -> Stages:
        return (
            *_if(not hot, buckling.column_buckling),
            ltb.uniform_critical_moment,
            *_if(self.member.openings, opening_member.net_member),
            *_if(diagram, critical_moment.diagram_critical_moment),
            *_if(given, ltb.given_critical_moment),
            ltb.shift_moment,
            ltb.small_flange,
            *_if(self.families, families.unsymmetric_ltb),
            *((fire.hot_buckling,) if hot else (ltb.lateral_torsional, *_ANNEX[self.settings.interaction])),
            interaction.beam_column,
        )
