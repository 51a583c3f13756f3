"""The processes and clusters in which chains and other slow calls run."""
