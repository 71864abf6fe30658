from fase_gui.cli import main
from fase_gui.model.error_log import bug_report, log_error, log_path


def test_the_log_stays_small_and_keeps_the_last_error():
    for number in range(60):
        log_error(RuntimeError("x" * 20_000 + f" number {number} \udcff"))
    assert sum(file.stat().st_size for file in log_path().parent.iterdir()) < 450_000
    assert "number 59" in bug_report()


def test_a_log_that_cannot_be_written_is_no_second_error(capsys):
    log_path().parent.parent.mkdir(parents=True, exist_ok=True)
    log_path().parent.write_text("in the way")
    log_error(RuntimeError("lost"))
    assert "No error has been recorded" in bug_report()
    assert capsys.readouterr().err == ""


def test_a_command_logs_its_internal_error_and_says_where(monkeypatch, capsys):
    monkeypatch.setattr("fase_gui.cli.commands._fase.main", lambda *_, **__: 1 / 0)
    assert main(["inpaint"]) == 1
    assert str(log_path()) in capsys.readouterr().err
    assert "Traceback" in bug_report()
