"""Reading an election's votes, and telling its lists from the other columns."""

from mcpen.formats.votes.reading import folder_votes, read_votes, table_votes

__all__ = ["folder_votes", "read_votes", "table_votes"]
