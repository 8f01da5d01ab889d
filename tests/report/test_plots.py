import os
import sys
from pathlib import Path

import pytest

from tests.conftest import SAMPLES, installed, write

# An SVG holds each of its texts in a comment.
LABELS = {
    "n0 n0_radio_link": ["reliability to show", "chance that the plan accepts", "consumer's risk"],
    "bound bound_backup_channel": ["confidence (%)", "satellite", "required"],
    "parallel-plan parallel_plan_channels": [
        "total tests",
        "clean tests of each channel",
        "target",
    ],
    "standby-opt standby_transmitters": ["service period (h)", "4 units", "optimum", "required"],
    "standby-opt standby_safety_function": ["PFD", "together", "required of the mean"],
    "standby-opt standby_safety_loop": ["valves", "all parts", "required of the mean"],
    "standby-opt standby_asset_register": ["longest interval (d)", "DG-1"],
    "standby-opt standby_age_replacement": ["cost per hour", "cheapest", "running to failure"],
    "standby-opt standby_generators": ["diesel", "optimum", "required"],
    "mismatch mismatch_line_level": ["upstream", "downstream", "density", "overlap"],
    "readiness readiness_backup_site": ["time since maintenance (h)", "radio", "required"],
    "readiness readiness_drills": ["lower bound on readiness", "required"],
}


@pytest.mark.slow
@pytest.mark.parametrize("case", LABELS)
def test_each_analysis_labels_its_plot(case):
    command, sample = case.split()
    assert installed(command, SAMPLES / f"{sample}.yaml", "--plot", "a.svg").status == 0
    picture = Path("a.svg").read_text("utf-8").replace("&apos;", "'")
    assert [label for label in LABELS[case] if f"<!-- {label} -->" not in picture] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        ("n0 --mtbf 1000h --good 3000h --producer-risk 0.1 --sequential", "a.png", b"\x89PNG"),
        (f"n0 -R 1e-9,0.{'9' * 30}", "a.png", b"\x89PNG"),
        ("bound --time 800h --failures 2", "a.PDF", b"%PDF"),
        ("bound --series-bound 0.63 --channels 2", "a.svg", b"<?xml"),
    ],
)
def test_the_name_chooses_the_format(run, line, name, start):
    assert run(line, "--plot", name).status == 0
    assert Path(name).read_bytes().startswith(start)


def test_a_bad_place_for_a_plot_is_refused(run):
    run("n0 -R 0.9 --plot a.jpg").assert_refused("a.jpg", ".png, .svg, .pdf")
    run("n0 -R 0.9 --plot none/a.png").assert_refused("the folder none does not exist")


def test_without_matplotlib_the_message_says_how_to_install_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    run("n0 -R 0.9 --plot a.png").assert_refused("pip install matplotlib")
    outcome = run("check --report r.html", SAMPLES / "bound_backup_channel.yaml")
    assert (outcome.status, "pip install matplotlib" in outcome.err) == (0, True)
    assert "no plots" in Path("r.html").read_text("utf-8")


@pytest.mark.slow
def test_a_file_is_written_whole_or_not_at_all(run, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    write("a.png", "the old plot")
    monkeypatch.setattr(os, "fsync", disk_full)
    run("n0 -R 0.9 --plot a.png").assert_refused("a.png", "No space left")
    assert [path.read_text() for path in Path().iterdir()] == ["the old plot"]
