"""How good an answer is among all legal plans, from what has been proven or is quick to see."""
