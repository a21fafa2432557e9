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
    interaction,
    ledge,
    ltb,
    material,
    resistance,
    shear_buckling,
    verdict,
)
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
SERVICEABILITY = (verdict.begin, deflection.deflection)


@dataclass(frozen=True)
class Pipelines:
    member: Member
    settings: Settings
    class_limit: bool = False

    @property
    def preparation(self) -> Stages:
        """What turns a section's geometry into a `fields.Section`."""
        stages = [material.material]
        stages += [ledge.weaken_by_ledge] if self.member.ledge else []
        stages += [effective.effective_properties, shear_buckling.web_properties]
        stages += [buckling.column_properties, ltb.ltb_properties, interaction.annex_a_properties]
        return tuple(stages)

    def strength(
        self,
        *,
        section: bool,
        stability: bool,
        diagram: bool = False,
        given: bool = False,
        reverse: bool = False,
    ) -> Stages:
        """For lanes with a `diagram`, with the engineer's M_cr or C1 `given`, or of both signs."""
        stages = [verdict.begin, classify.classify]
        if section:
            stages += [resistance.resistance, effective.stress_plane, resistance.high_shear]
            stages += [shear_buckling.slender_webs]
            stages += [ledge.ledge] if self.member.ledge else []
        if stability and any(self.member.buckling_lengths.values()):
            stages += [buckling.column_buckling, ltb.uniform_critical_moment]
            stages += [critical_moment.diagram_critical_moment] if diagram else []
            stages += [ltb.given_critical_moment] if given else []
            stages += [ltb.lateral_torsional, *_ANNEX[self.settings.interaction], interaction.beam_column]
        stages += [verdict.class_limit] if self.class_limit else []
        stages += [verdict.drop_reversed] if reverse else []
        return tuple(stages)
