from labsite import moved  # noqa: F401  (keeps old import paths working)

__version__ = "0.1.0"
