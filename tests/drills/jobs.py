import os
import signal
import time
from pathlib import Path

from labsite.core.audit.trail import log_event
from labsite.core.jobs.kinds import JobFile, job_kind


@job_kind("drill", "Drill", time_limit=300, on_done=lambda job: log_event(None, job, "drill done"))
def run(job, report_progress):
    """Works until the file `until` exists, having written its process id to `until`.pid."""
    manner = job.parameters.get("manner", "reporting")
    if manner == "stuck":
        # Like one long call into C, which no Python signal handler interrupts.
        signal.signal(signal.SIGUSR1, signal.SIG_IGN)
    if until := job.parameters.get("until"):
        Path(f"{until}.pid").write_text(str(os.getpid()))
        while not Path(until).exists():
            if manner == "reporting":
                report_progress(0.5)
            time.sleep(0.02)
    return JobFile(b"drilled", "drill.txt", "text/plain", {"pid": os.getpid()})
