"""Made-up logs of parallel runs that end in any order, with kills between."""

import io

from hypothesis import given
from hypothesis import strategies as st

from relicli.inputs.reading import Reading
from relicli.inputs.trial_history import read_tests
from relicli.inputs.trial_log import HEADER, TrialCall

CALL = "call,a,,,,trial --reliability 80% -- true"


@given(fails=st.lists(st.booleans(), min_size=1, max_size=12), data=st.data())
def test_runs_count_once_each_and_in_the_order_of_their_starts(fails, data):
    rows, running, ended, cut_off = [CALL], [], set(), 0
    for step in data.draw(st.lists(st.sampled_from("ssseeek"), min_size=10, max_size=60)):
        left = [n for n in range(len(fails)) if n not in ended and n not in running]
        if step == "s" and left:
            running.append(left[0])
            rows.append(f"start,a,{left[0] + 1},,,")
        elif step == "e" and running:
            ended.add(n := running.pop(data.draw(st.integers(0, len(running) - 1))))
            rows.append(f"{'fail' if fails[n] else 'pass'},a,{n + 1},,0.1,")
        elif step == "k":
            cut_off, running = cut_off + len(running), []
            rows.append(CALL)
    cut_off += len(running)
    gap = min(set(range(len(fails) + 1)) - ended)
    expected = fails[:gap] + [True for n in ended if n > gap and fails[n]]
    log, reading = io.BytesIO(b"\n".join([HEADER, *map(str.encode, rows), b""])), Reading()
    assert [failed for _, failed in read_tests(log, "log", None, reading)] == expected
    assert [text.split()[1] for text in reading.warnings] == ([str(cut_off)] if cut_off else [])


@given(st.lists(st.text("a '\"\\,-$é", min_size=1), min_size=1, max_size=3))
def test_any_command_is_read_back(command):
    call = TrialCall.of("--runs 5", command)
    assert TrialCall.read(str(call)) == call
