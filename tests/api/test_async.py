import asyncio
import threading

import pytest

from prolog_ib import LimitExceeded, Prolog, PrologError


def test_answers_and_then_an_error():
    seen = []

    async def main():
        async for answer in Prolog().query("member(X, [1, 2]) ; throw(oops)"):
            seen.append(answer["X"])

    with pytest.raises(PrologError, match="oops"):
        asyncio.run(main())
    assert seen == [1, 2]


def test_the_loop_runs_during_a_search_and_cancelling_the_task_ends_it():
    prolog = Prolog("loop :- loop.")
    started = threading.Event()
    prolog.predicate(lambda: started.set() or True, name="start")
    answers = prolog.query("start, loop", timeout=60)

    async def main():
        task = asyncio.ensure_future(anext(answers))
        while not started.is_set():
            await asyncio.sleep(0.001)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task

    asyncio.run(main())
    with pytest.raises(LimitExceeded, match="cancelled"):
        bool(answers)


def test_every_step_and_the_cleanup_run_in_one_other_thread():
    prolog = Prolog()
    threads = []
    prolog.predicate(lambda: threads.append(threading.current_thread()) or True, name="note")

    async def main():
        async with prolog.query("call_cleanup((between(1, inf, N), note), note)") as answers:
            async for answer in answers:
                if answer["N"] == 3:
                    break

    asyncio.run(main())
    assert threads == [threads[0]] * 4
    assert threads[0] is not threading.current_thread()
