class Writer:
    needs_graph: bool
    needs_marginals: bool
