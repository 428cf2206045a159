"""python -m tests.methods.run_cases FOLDER: enters each case in a lab that lasts only as long as the run."""

import os
import sys

import django


def main(folder):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    os.environ.pop("DATABASE_URL", None)
    django.setup()
    from django.db import connection

    from labsite.example.loading import create_cast
    from tests.methods.checking import cases_in, faults_of
    from tests.methods.lab import MethodLab

    connection.creation.create_test_db(verbosity=0, serialize=False)
    lab, cases, holding = MethodLab(create_cast("not used")), cases_in(folder), 0
    for case in cases:
        try:
            faults = faults_of(lab, case)
        except (LookupError, TypeError, ValueError) as error:
            faults = [f"it could not be entered: {error!r}"]
        holding += not faults
        print(f"{case['id']} ({case['basis']}): " + ("does not hold: " + "; ".join(faults) if faults else "holds"))
    print(f"{holding} of {len(cases)} cases hold")
    return 0 if cases and holding == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
