"""What solvers take: graphs, set systems, arcs and partitions."""
