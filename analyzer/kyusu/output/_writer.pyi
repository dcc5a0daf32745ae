class Writer:
    needs_line: bool
    needs_marginals: bool
