"""Background jobs: `Job` for work that a newer request replaces, and `WriteJob` for work that writes a file.

A worker thread sees a `JobToken` and plain data, never a Qt object: the main thread polls the token. So no
signal crosses threads, and no worker can be the last to hold a `QObject`.
"""

from fase_gui.model.jobs.job import Job
from fase_gui.model.jobs.manager import Jobs
from fase_gui.model.jobs.worker import JobToken
from fase_gui.model.jobs.writing import WriteJob

__all__ = ["Job", "JobToken", "Jobs", "WriteJob"]
