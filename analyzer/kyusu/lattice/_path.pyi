class Stage:
    needs_graph: bool
