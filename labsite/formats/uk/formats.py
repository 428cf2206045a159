DATE_FORMAT = SHORT_DATE_FORMAT = "d.m.Y"
DATETIME_FORMAT = SHORT_DATETIME_FORMAT = "d.m.Y H:i"
DATE_INPUT_FORMATS = ["%Y-%m-%d", "%d.%m.%Y"]
# Django would put a comma into form values and SVG coordinates too. Figures for reading take the `local` filter.
DECIMAL_SEPARATOR = "."
