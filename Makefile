PYTHON ?= python3
TASKS := demo test lint generate tables bench

.PHONY: $(TASKS)

$(TASKS):
	@$(PYTHON) tasks.py $@
