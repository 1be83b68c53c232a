"""Where pairs are sent: worker processes on this machine, or a Dask cluster."""

from __future__ import annotations

import gc
import os
import signal
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future
from multiprocessing import resource_tracker
from typing import Any

import loky

from uspr_viz.batch.work import Outcome, Settings, Task, solve_some, warm_up

_IDLE_SECONDS = 300
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class LocalPool:
    """Processes that stay for a few minutes, so that the next run starts at once.

    They are loky's, which need no `if __name__ == "__main__"` guard in the user's script.
    """

    _last_used = -float("inf")
    _latest: Any = None

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._executor: Any = None

    @classmethod
    def is_warm(cls) -> bool:
        """Whether the workers of an earlier run should still be there."""
        return time.monotonic() - cls._last_used < _IDLE_SECONDS

    def submit(self, tasks: Sequence[Task], settings: Settings) -> Future[list[Outcome]]:
        """Hand tasks to a worker, starting the workers anew if one has died."""
        LocalPool._last_used = time.monotonic()
        if self._executor is not None:
            try:
                return self._executor.submit(_solve_in_worker, tasks, settings)
            except loky.BrokenProcessPool:
                pass
        self._executor = LocalPool._latest = loky.get_reusable_executor(
            self.workers,
            timeout=_IDLE_SECONDS,
            initializer=_serve,
            initargs=(os.getpid(),),
            env=_ONE_THREAD,
        )
        if not hasattr(signal, "pthread_sigmask"):
            return self._executor.submit(_solve_in_worker, tasks, settings)
        # Workers inherit the mask, so that Ctrl-C while they start reaches this process alone.
        # Starting the tracker clears the mask, so that comes first.
        resource_tracker.ensure_running()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return self._executor.submit(_solve_in_worker, tasks, settings)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    @staticmethod
    def is_crash(error: BaseException) -> bool:
        """Whether the error means that a worker died."""
        return isinstance(error, loky.BrokenProcessPool)

    @classmethod
    def abandon(cls) -> None:
        """End the workers, and with them the work in hand."""
        executor, cls._latest, cls._last_used = cls._latest, None, -float("inf")
        if executor is not None:
            executor.shutdown(kill_workers=True)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _solve_in_worker(tasks: Sequence[Task], settings: Settings) -> list[Outcome]:
    if not warm_up.cache_info().currsize:
        warm_up(settings.metric)
        # Else every full garbage collection walks all of numba's objects.
        gc.freeze()
    return solve_some(tasks, settings)


class DaskPool:
    """The workers of a `dask.distributed.Client`."""

    def __init__(self, client: Any) -> None:
        if not hasattr(client, "get_executor"):
            raise TypeError(f"client is {client!r}. Give a dask.distributed.Client, or None.")
        self._client, self._executor = client, client.get_executor(pure=False)
        self._threads, self._counted = 1, -float("inf")

    @property
    def workers(self) -> int:
        """How many pairs the cluster can solve at once, which changes as it scales."""
        if time.monotonic() - self._counted > 5:
            self._threads = max(1, sum(self._client.nthreads().values()))
            self._counted = time.monotonic()
        return self._threads

    def submit(self, tasks: Sequence[Task], settings: Settings) -> Future[list[Outcome]]:
        """Hand tasks to the scheduler."""
        return self._executor.submit(_Job(tasks, settings))

    @staticmethod
    def is_crash(error: BaseException) -> bool:
        """Whether the error means that a worker died."""
        from distributed import KilledWorker

        return isinstance(error, KilledWorker)

    def abandon(self) -> None:
        """Withdraw the tasks. A pair that has started runs on until its timeout."""
        self._executor.shutdown(wait=False)


class _Job:
    """A call whose arguments Dask does not search and rebuild."""

    def __init__(self, tasks: Sequence[Task], settings: Settings) -> None:
        self.__name__ = "uspr-viz"
        self.tasks, self.settings = tasks, settings

    def __call__(self) -> list[Outcome]:
        return solve_some(self.tasks, self.settings)
