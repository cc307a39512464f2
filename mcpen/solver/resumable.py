"""The mark of a class whose objects a checkpoint may hold."""


class Resumable:
    """A part of a run's state, which is pickled with it and read back when the run resumes.

    Dataclasses, named tuples and enumerations need no such mark. See `checkpoint`.
    """
