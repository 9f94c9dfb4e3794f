import pytest

from market.plumbing import turns


@pytest.fixture
def queue(monkeypatch):
    made = turns.new_queue()
    monkeypatch.setattr(turns, "_queue", made)
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 0.01)
    return made


def test_a_turn_keeps_others_waiting_until_it_ends(queue):
    with turns.own_turn():
        assert not queue.acquire(False)
    assert queue.acquire(False)


def test_the_turn_of_a_dead_worker_is_ended_by_the_next(queue):
    queue.acquire()
    with turns.own_turn():
        pass
    assert queue.acquire(False)


def test_a_slow_holder_that_was_overtaken_leaves_one_turn_and_not_two(queue):
    with turns.own_turn():
        queue.release()
    assert queue.acquire(False)
    assert not queue.acquire(False)
