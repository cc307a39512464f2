"""The neutral ensemble: listing a region's states where they are few, and else sampling them."""

from mcpen.solver.sampling.ensemble import Sampled, sample_ensemble

__all__ = ["Sampled", "sample_ensemble"]
