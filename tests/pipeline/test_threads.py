import threading
import time

import pytest

from kyusu.pipeline.threads import run_in_order


def test_later_item_that_is_done_first_waits_its_turn():
    second_is_done, delivered = threading.Event(), []

    def task(item):
        if item == 0:
            assert second_is_done.wait(30)
        second_is_done.set()
        return item

    run_in_order(range(500), lambda: task, delivered.append, 4)
    assert delivered == list(range(500))


@pytest.mark.parametrize("n_threads", [1, 4])
@pytest.mark.parametrize("stage", ["read", "work", "deliver"])
def test_error_comes_after_all_earlier_results_and_no_later_one(stage, n_threads):
    delivered = []

    def passing(name):
        return lambda item: 1 / 0 if (name, item) == (stage, 20) else item

    with pytest.raises(ZeroDivisionError):
        run_in_order(
            map(passing("read"), range(100)),
            lambda: passing("work"),
            lambda item: delivered.append(passing("deliver")(item)),
            n_threads,
        )
    assert delivered == list(range(20))


def test_a_task_is_not_reused_before_its_result_is_delivered():
    delivered = []

    def new_task():
        memory = [None]

        def task(item):
            memory[0] = item
            time.sleep(0.002 * (item % 7 == 0))
            return memory

        return task

    run_in_order(range(300), new_task, lambda memory: delivered.append(memory[0]), 3)
    assert delivered == list(range(300))
