import labsite.moved  # noqa: F401  (keeps old import paths working)
