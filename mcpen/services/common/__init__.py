"""What the services share: results, finding plans, notes on answers, names and command lines."""
