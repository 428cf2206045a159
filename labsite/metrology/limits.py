"""How much the engine takes on. Anything larger is refused before the work starts."""

DOCUMENT_BYTES = 5_000_000
DOCUMENT_NESTING = 16
DOCUMENT_VALUES = 500_000  # counted with YAML aliases expanded

INPUTS = 1_000
EQUATIONS = 200
RESULTS = 50
COMPONENTS = 10_000
CONTRIBUTIONS = 100_000  # components times results: the rows of the result
READINGS = 250_000  # in the whole document
CORRELATED_PAIRS = 500_000
GROUPS = 100
ELLIPSES = 10
SKEW = 10  # u over the value of a lognormal or gamma input

TEXT_LENGTH = 10_000
NAME_LENGTH = 100
UNIT_LENGTH = 100
UNIT_POWER = 12
NUMBER_LENGTH = 80
DECIMAL_EXPONENT = 100  # squares and products of such numbers still fit a float

FORMULA_LENGTH = 50_000  # of one size, or of the whole model
FORMULA_NESTING = 50
OPERATIONS = 20_000  # in the model and the sizes together
SWITCHES = 200  # conditions and steps on uncertain values
TABLES = 50
TABLE_ROWS = 10_000  # in the whole document
SECOND_ORDER_WORK = 10_000_000  # operations times uncertain inputs times non-linear results

LEAST_TRIALS = 1_000
TRIALS = 100_000_000  # trials times results; each is kept as 8 bytes until the intervals are found
ADAPTIVE_TRIALS = 10_000_000

POINTS = 1_000_000  # in one evaluation over arrays, or one fit
FIT_DEGREE = 10
FIT_PARAMETERS = 20
FIT_MODEL_LENGTH = 1_000
FIT_WORK = 500_000_000  # points times operations times evaluations; a fit that needs more does not converge
CORRELATED_POINTS = 200  # in a fit with a covariance matrix
