import threading
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QObject

from fase_gui.model.jobs import Jobs, memory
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


@pytest.fixture
def writer(job):
    return job.parent().writer("Saving")


def told(notices):
    return [notice.text for notice in notices.current.values()]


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
    monkeypatch.setattr("fase_gui.model.jobs.worker._load_core", compiled.wait)
    monkeypatch.setattr("fase_gui.model.jobs.manager._CLOSING_SECONDS", 0.02)
    monkeypatch.setattr(
        threading.Thread, "join", lambda _, seconds: (waits.append(seconds), time.sleep(seconds))
    )
    jobs = Jobs(notices, notices)
    for _ in range(3):
        jobs.add().submit(endless, print)
    jobs.close()
    compiled.set()
    assert waits[1:] == [0, 0]


def test_no_file_takes_the_place_of_another_and_each_failure_is_told(writer, notices, qtbot):
    written = []
    for name in "1a2b":
        writer.write(Path(f"{name}.png"), lambda _, name=name: int(name), written.append)
    qtbot.waitUntil(lambda: not writer.busy)
    assert written == [1, 2]
    assert [text[-22:] for text in told(notices)] == ["a.png was not written.", "b.png was not written."]


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        (lambda token: token.check(), "Cancelled. a.png was not written."),
        (lambda token: None, "Exported a.png."),
        (lambda token: Path("/no/such/folder/a.png").touch(), "No such file"),
    ],
)
def test_a_cancelled_write_says_how_it_really_ended(writer, notices, qtbot, ending, message):
    begun, cancelled = threading.Event(), threading.Event()
    writer.write(Path("a.png"), lambda token: (begun.set(), cancelled.wait(60), ending(token)))
    writer.write(Path("b.png"), print)
    begun.wait(60)
    writer.stop()
    assert writer.busy
    cancelled.set()
    qtbot.waitUntil(lambda: not writer.busy)
    assert told(notices)[0] == "Cancelled. b.png was not written."
    assert message in told(notices)[1]


def test_a_write_that_waits_for_the_compiler_is_cancelled_at_once(job, notices, monkeypatch):
    compiled, writer = threading.Event(), job.parent().writer("Exporting", uses_core=True)
    monkeypatch.setattr("fase_gui.model.jobs.worker._load_core", compiled.wait)
    writer.write(Path("a.png"), print)
    writer.stop()
    compiled.set()
    assert (writer.busy, told(notices)) == (False, ["Cancelled. a.png was not written."])


def test_the_heap_is_trimmed_once_work_has_ended(job, qtbot, monkeypatch):
    trim_heap, busy_when_trimmed = memory.trim_heap, []
    monkeypatch.setattr(memory, "trim_heap", lambda: (trim_heap(), busy_when_trimmed.append(job.busy)))
    monkeypatch.setattr(memory, "_TRIM_SECONDS", 0)
    job.submit(endless, print)
    qtbot.wait(300)
    job.cancel()
    qtbot.waitUntil(lambda: bool(busy_when_trimmed))
    qtbot.wait(300)
    assert busy_when_trimmed == [False]
