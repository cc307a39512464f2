"""Old names, until study.py and tui/session.py use `model.voting`."""

from mcpen.model.voting import ElectoralSystem, VoteVariation

System, Variation = ElectoralSystem, VoteVariation
