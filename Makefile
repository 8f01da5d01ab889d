# Each target makes the virtual environment that it needs, inside the checkout.
PYTHON ?= python3
PIP = -m pip install --quiet --disable-pip-version-check
PYTEST = -m pytest -q -n auto

.PHONY: demo test test-quick lint plots test-oldest bench bench-coverage peers clean

demo: .venv/ready
	.venv/bin/relicli check sample_inputs

test: .venv-test/ready
	.venv-test/bin/python $(PYTEST)

test-quick: .venv-test/ready
	.venv-test/bin/python $(PYTEST) -m 'not slow'

lint: .venv-lint/ready
	.venv-lint/bin/ruff check .
	.venv-lint/bin/ruff format --check .
	.venv-lint/bin/mypy

# The command for each picture stands in a comment above it. Statuses 1 and 3 are only verdicts.
plots: .venv-test/ready
	sed -n 's/^<!-- \(relicli .*\) -->$$/\1/p' README.md docs/*.md | sort -u | while read -r line; do \
	  eval ".venv-test/bin/$$line" >/dev/null; case $$? in 0|1|3) ;; *) exit 1;; esac; \
	done

# Needs Python 3.11: some of the oldest dependencies have no wheel for later ones.
test-oldest: .venv-oldest/ready
	.venv-oldest/bin/python $(PYTEST)

bench: .venv-test/ready
	.venv-test/bin/python -m tests.benchmarks.speed .venv-peers/bin/python

bench-coverage: .venv-test/ready
	.venv-test/bin/python -m tests.benchmarks.coverage
	.venv-test/bin/python -m tests.benchmarks.tightness
	.venv-test/bin/python -m tests.benchmarks.mixed_coverage
	.venv-test/bin/python -m tests.benchmarks.sample_coverage
	.venv-test/bin/python -m tests.benchmarks.two_limits_coverage
	.venv-test/bin/python -m tests.benchmarks.standby_coverage

# Once these are installed, bench times them too.
peers:
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python $(PIP) surpyval reliability openturns

clean:
	rm -rf .venv .venv-*

.venv/ready: WANTED = -e .
.venv-test/ready: WANTED = -e '.[plot,test]'
.venv-lint/ready: WANTED = -e '.[plot,lint]'
.venv-oldest/ready: WANTED = -e '.[plot,test]' $$($(PYTHON) .ci/oldest.py)
%/ready: pyproject.toml
	$(PYTHON) -m venv --clear $*
	$*/bin/python $(PIP) $(WANTED)
	@touch $@
