import threading
import time

import pytest
from PySide6.QtCore import QObject

from fase_gui.model.jobs import Jobs
from fase_gui.model.notices import Notices


@pytest.fixture
def notices(qapp):
    owner = QObject()
    yield Notices(owner)
    owner.deleteLater()


@pytest.fixture
def job(notices):
    jobs = Jobs(notices, notices)
    yield jobs.add("Working", uses_core=False)
    jobs.close()


def endless(token):
    while True:
        token.progress(1, 2)
        time.sleep(0.001)


def test_only_the_latest_request_is_delivered_and_on_the_main_thread(job, qtbot):
    results = []
    for work in (endless, lambda _: "overtaken", lambda _: "latest"):
        job.submit(work, lambda result: results.append((result, threading.current_thread())))
    qtbot.waitUntil(lambda: not job.busy)
    assert results == [("latest", threading.main_thread())]


def test_with_patience_work_that_is_nearly_done_is_delivered_too(job, qtbot):
    results = []
    for number in range(3):
        job.submit(lambda _, number=number: number, results.append, patience=60)
    qtbot.waitUntil(lambda: not job.busy)
    assert results == [0, 2]


def test_progress_arrives_and_cancelled_work_delivers_nothing(job, qtbot):
    results = []
    job.submit(endless, results.append)
    qtbot.waitUntil(lambda: job.counts == (1, 2))
    job.stop()
    job.submit(lambda _: "after", results.append)
    qtbot.waitUntil(lambda: not job.busy)
    assert results == ["after"]


def test_a_failure_becomes_a_notice(job, notices, qtbot):
    job.submit(lambda _: int("x"), print)
    qtbot.waitUntil(lambda: not job.busy)
    assert [(n.level, "'x'" in n.text) for n in notices.current.values()] == [("error", True)]


def test_nothing_starts_after_closing(notices):
    jobs = Jobs(notices, notices)
    job = jobs.add(uses_core=False)
    jobs.close()
    job.submit(endless, print)
    assert not job.busy


def test_jobs_that_are_compiling_share_one_wait_at_closing(notices, monkeypatch):
    waits, compiled = [], threading.Event()
    monkeypatch.setattr("fase_gui.model.jobs._load_core", compiled.wait)
    monkeypatch.setattr("fase_gui.model.jobs._CLOSING_SECONDS", 0.02)
    monkeypatch.setattr(
        threading.Thread, "join", lambda _, seconds: (waits.append(seconds), time.sleep(seconds))
    )
    jobs = Jobs(notices, notices)
    for _ in range(3):
        jobs.add().submit(endless, print)
    jobs.close()
    compiled.set()
    assert waits[1:] == [0, 0]
