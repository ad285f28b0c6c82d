"""What a CSP is: variables, rules, instances, and the parameters of a run."""
