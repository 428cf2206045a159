from labsite.formats.en.formats import *  # noqa: F403

# Django would put a comma into form values and SVG coordinates too. Figures for reading take the `local` filter.
DECIMAL_SEPARATOR = "."
