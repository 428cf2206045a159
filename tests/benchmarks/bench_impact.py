"""The impact of one standard on 10,000 calibrations: 100 working standards with 99 customers' items each."""

import json
import sys
import time
from datetime import timedelta

from tests.benchmarks.in_process import empty_lab

STANDARDS, ITEMS_EACH, TARGET_SECONDS = 100, 99, 30
POINTS = ("30", "100", "150")


def copies(original, count, sources=()):
    """Copies of a completed calibration, each with readings of its own: far quicker than completing them."""
    from django.db import connection

    from instruments.models import Calibration, Point, Result, Section, StandardUse
    from labsite.core import immutability

    def copied(model, rows):
        return model._base_manager.bulk_create(rows, batch_size=500)

    def copy(row, **fields):
        return type(row)(
            **{field.attname: getattr(row, field.attname) for field in row._meta.fields} | {"id": None} | fields
        )

    immutability.drop_triggers(connection)
    section, use = original.sections.get(), original.standarduses.get()
    made = copied(
        Calibration, [copy(original, performed_on=original.performed_on - timedelta(n % 50)) for n in range(count)]
    )
    sections = copied(Section, [copy(section, calibration_id=each.pk) for each in made])
    sources = sources or [use.source]
    copied(
        StandardUse,
        [
            copy(use, calibration_id=each.calibration_id, section_id=each.pk, source_id=sources[n % len(sources)].pk)
            for n, each in enumerate(sections)
        ],
    )
    for result in original.results.all():
        points = copied(
            Point, [copy(result.point, calibration_id=each.calibration_id, section_id=each.pk) for each in sections]
        )
        rows = []
        for point in points:
            document = json.loads(json.dumps(result.document))
            document["inputs"]["l_ix"]["readings"][0] = f"{point.nominal}.{point.pk:07}"
            rows.append(copy(result, calibration_id=point.calibration_id, point_id=point.pk, document=document))
        copied(Result, rows)
    return made


def main(cast):
    from certificates.quality.impact.questions import chosen_question
    from certificates.quality.impact.services import assess_impact
    from labsite.core.jobs.running import run_job
    from tests.builders import CaliperBench

    bench = CaliperBench(cast)
    reference, readings = bench.blocks.calibrations.get(), {point: [f"{point}.00"] * 3 for point in POINTS}
    working = bench.calibrate(readings, bench.item(level="working"))
    standards = [working, *copies(working, STANDARDS - 1)]
    bench.blocks = working.instrument
    copies(bench.calibrate(readings), STANDARDS * ITEMS_EACH - 1, sources=standards)

    assessment = assess_impact(cast.manager, chosen_question(reference, shift="+2 µm"))
    started = time.perf_counter()
    run_job(assessment.job_id)
    seconds = time.perf_counter() - started
    count = assessment.affected.count()
    assert count == STANDARDS * (ITEMS_EACH + 1)
    assert all(point["after"] for each in assessment.affected.all() for point in each.points)
    verdict = "met" if seconds < TARGET_SECONDS else "MISSED"
    print(f"{count} calibrations of {len(POINTS)} points: {seconds:.1f} s (target {TARGET_SECONDS} s: {verdict})")
    return verdict == "met"


if __name__ == "__main__":
    with empty_lab() as people:
        sys.exit(not main(people))
