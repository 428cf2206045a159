from labsite.formats.uk.formats import *  # noqa: F403
