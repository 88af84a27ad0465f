"""A line for each image at the end of the run."""

from collections import Counter, defaultdict

import pytest

pytest.register_assert_rewrite("smoke.scenarios")


def pytest_terminal_summary(terminalreporter):
    outcomes, seconds = defaultdict(Counter), Counter()
    for outcome in ("passed", "failed", "skipped"):
        for report in terminalreporter.stats.get(outcome, ()):
            if image := dict(getattr(report, "user_properties", ())).get("image"):
                outcomes[image][outcome] += 1
                seconds[image] += report.duration
    for image, counts in sorted(outcomes.items()):
        results = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
        terminalreporter.write_line(f"{image}: {results} in {seconds[image]:.0f} s")
