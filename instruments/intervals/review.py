"""What each method makes of an instrument's history."""

from functools import cached_property

from instruments.engine.intervals.advice import Advice, Policy
from instruments.engine.intervals.drift_chart import control_chart, in_use_time
from instruments.engine.intervals.history import cycles_of
from instruments.engine.intervals.reliability import ObservedCycle, interval_test, reliability_model
from instruments.engine.intervals.staircase import staircase
from instruments.intervals.history import family_outcomes, visits_of
from instruments.intervals.models import Proposal
from instruments.records.register import Instrument
from labsite.core.lab.models import LabSettings


class Review:
    def __init__(self, instrument: Instrument) -> None:
        lab = LabSettings.load()
        self.instrument, self.today = instrument, lab.today()
        self.policy = Policy(instrument.interval_months, lab.longest_interval, lab.reliability_target / 100)
        self.visits = visits_of(instrument)
        self.cycles = cycles_of(self.visits, instrument.happenings())

    @cached_property
    def outcomes(self) -> list[ObservedCycle]:
        return family_outcomes(self.instrument)

    def advice(self, method: str) -> Advice:
        match Proposal.Method(method):
            case Proposal.Method.STAIRCASE:
                return staircase(self.visits, self.cycles, self.policy)
            case Proposal.Method.CONTROL_CHART:
                return control_chart(self.visits, self.cycles, self.policy)
            case Proposal.Method.IN_USE:
                log = [(day, float(hours)) for day, hours in self.instrument.usage.values_list("on", "hours")]
                return in_use_time(self.visits, self.cycles, log, self.today, self.policy)
            case Proposal.Method.INTERVAL_TEST:
                return interval_test(self.outcomes, self.policy)
            case Proposal.Method.RELIABILITY_MODEL:
                return reliability_model(self.outcomes, self.policy)
