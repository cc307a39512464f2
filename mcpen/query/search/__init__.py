"""Looking beyond the stored plans for the answer to a query, and for a proof of it."""
