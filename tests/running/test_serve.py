import re
import signal
import socket

import pytest
import requests

from tests.drills.driving import DRILLS, Drill, add_people
from tests.labs import is_alive, wait_for


def submit_form(session, url, **fields):
    session.get(url, timeout=60)
    return session.post(url, {"csrfmiddlewaretoken": session.cookies["csrftoken"], **fields}, timeout=60)


def test_the_printed_sign_ins_work(running_lab):
    assert "engineer, manager, auditor" in running_lab.output
    signed_in = submit_form(
        requests.Session(), f"{running_lab.url}/sign-in/", username="auditor", password=running_lab.password
    )
    assert (signed_in.url, "Example Auditor" in signed_in.text) == (f"{running_lab.url}/", True)


def test_health_needs_no_sign_in(running_lab):
    answer = requests.get(f"{running_lab.url}/healthz", timeout=60)
    assert answer.json() == {"status": "ok", "database": "ok", "broker": "ok"}


def test_a_second_start_on_the_same_data_is_refused(running_lab):
    second = running_lab.run("serve", "--port=0")
    assert (second.returncode, "is running already" in second.stderr) == (1, True)


@pytest.mark.one_database
def test_a_port_in_use_is_refused(new_lab):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = new_lab().run("serve", "--port", taken.getsockname()[1])
    assert (refused.returncode, "another program is using it" in refused.stderr) == (1, True)


def test_an_empty_lab_prints_a_link_that_works_once_and_then_takes_no_example(new_lab):
    lab = new_lab().start()
    link = re.search(r"http\S+/setup/\S+", lab.output)[0]
    password = "a long test password"
    fields = {"lab_name": "Trial Lab", "username": "first", "name": "First User"}
    done = submit_form(requests.Session(), link, password=password, password_again=password, **fields)
    assert "The lab is set up" in done.text
    assert requests.get(link, timeout=60).status_code == 404
    lab.stop()
    refused = lab.run("serve", "--demo", "--port=0")
    assert (refused.returncode, "holds real records" in refused.stderr) == (1, True)


@pytest.mark.one_database
def test_no_way_of_stopping_leaves_a_process_and_each_next_start_works(new_lab, tmp_path):
    # Too long for a socket's path, and awkward in a URL.
    lab = new_lab(CALCHAIN_DATA=str(tmp_path / ("lab données #1 " * 9).strip()), REDIS_URL=None)
    for number in (signal.SIGKILL, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        processes = lab.start().processes()
        assert lab.processes("valkey-server")
        lab.process.send_signal(number)
        status = lab.process.wait(60)
        if number == signal.SIGKILL:
            wait_for(lambda processes=processes: not any(map(is_alive, processes)))
        else:
            assert (status, list(filter(is_alive, processes))) == (0, [])
            assert "Traceback" not in lab.output


def test_the_example_keeps_its_password_and_offers_it_only_where_it_works(new_lab):
    lab = new_lab().start("--demo", from_scratch=True)
    assert "Loading the example lab." in lab.output
    first = lab.password
    change = "user = User.objects.get(username='manager'); user.set_password('another one'); user.save()"
    lab.manage("shell", "--command", change)
    lab.stop()
    assert lab.start("--demo").password == first
    assert "Users:    engineer, auditor\n" in lab.output


@pytest.mark.faults
@pytest.mark.one_database
def test_a_part_that_keeps_dying_brings_the_lab_down_with_a_message(new_lab):
    lab = new_lab().start()
    processes = lab.processes()
    for _ in range(4):
        scheduler = wait_for(lambda: lab.processes("--app=labsite beat"))[0]
        scheduler.kill()
        wait_for(lambda scheduler=scheduler: not is_alive(scheduler))
    assert lab.process.wait(60) == 1
    assert "The scheduler keeps stopping" in lab.output
    assert not any(map(is_alive, processes))


def test_a_single_process_lab_runs_jobs_of_both_queues(new_lab):
    lab = add_people(new_lab(REDIS_URL=None, **DRILLS).start("--single-process"))
    held = [Drill(lab, held=True, queue="long") for _ in range(3)]
    assert Drill(lab).finished()["result"]["pid"] == lab.process.pid
    assert held[0].release().finished()["status"] == "done"
    lab.stop()
    assert lab.process.returncode == 0
