# Does the link come up in nine nightly runs out of ten? The 25 JUnit reports are made up.
# To see which tests are flaky: relicli bound --log data/ci_runs --by test
command: bound
name: Link comes up in CI
log: data/ci_runs
select: test_link_comes_up
require: 90%
