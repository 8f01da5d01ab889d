from pathlib import Path

from tests.conftest import EACH_SAMPLE, SAMPLES, write


@EACH_SAMPLE
def test_a_sample_is_listed_printed_and_copied_with_its_data(run, sample):
    assert f"  {sample.stem}  " in run("example").out
    assert run("example", sample.stem).out == sample.read_text("utf-8")
    copied = run("example --copy here", sample.name).out.split()
    named = sample.read_text("utf-8").split("data/")[1:]
    tops = [Path(file).parts[2] for file in copied[1:]]  # a file in here/data, or a folder
    assert all(word.startswith(tuple(tops)) for word in named)
    assert all(
        Path(file).read_bytes() == (SAMPLES / Path(file).relative_to("here")).read_bytes()
        for file in copied
    )


def test_a_name_may_be_cut_short_but_is_never_guessed(run):
    assert "Modem bank" in run("example bound-modem").out
    run("example bound").assert_refused("several", "bound_backup_channel")
    run("example bound_modem_bnk").assert_refused("did you mean 'bound_modem_bank'")


def test_a_copy_overwrites_nothing(run):
    write("here/data/rig_log.csv", "mine")
    run("example bound_modem_bank --copy here").assert_refused("is there already")
    assert [path.name for path in Path("here").rglob("*.*")] == ["rig_log.csv"]
    assert Path("here/data/rig_log.csv").read_text() == "mine"
    assert [run("example --copy there").status for _ in range(2)] == [0, 0]
    run("example --copy here/data/rig_log.csv").assert_refused("cannot be written")
