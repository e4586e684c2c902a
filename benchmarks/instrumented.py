"""`instrumented.py RECORD ARGUMENT...`: the command line, recording memory and run time."""

import json
import re
import sys
import time
from pathlib import Path

from gridbench.cli.main import main

if __name__ == "__main__":
    record, in_runs = Path(sys.argv.pop(1)), []
    if sys.argv[-2:] == ["--jobs", "1"]:
        from gridbench.running import local, tasks

        def timed(*arguments, **options):
            start = time.perf_counter()
            outcome = tasks.perform(*arguments, **options)
            in_runs.append(time.perf_counter() - start)
            return outcome

        local.perform = timed
    try:
        main()
    finally:
        # getrusage would count the memory of the process that started this one.
        peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
        record.write_text(json.dumps({"megabytes": int(peak) / 1024, "in_runs": sum(in_runs)}))
