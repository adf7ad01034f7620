"""`web --serve`, on the loopback address alone."""

import http.client
import re
import signal
import socket
import subprocess
import sys

import pytest

from es_lighting.cli import main


def test_it_serves_the_one_page_and_no_file(tmp_path):
    (tmp_path / "secret.txt").write_text("secret")
    command = [sys.executable, "-m", "es_lighting", "web", "--serve", "0", "-o", "page.html"]
    piped = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, cwd=tmp_path, **piped) as server:
        try:
            printed = ""
            while not (found := re.search(r"http://127\.0\.0\.1:(\d+)/", printed)):
                assert server.poll() is None
                printed += server.stdout.readline()

            def get(path):
                connection = http.client.HTTPConnection("127.0.0.1", int(found[1]), timeout=20)
                connection.request("GET", path)
                answer = connection.getresponse()
                return answer.status, answer.read()

            assert get("/?side=left") == (200, (tmp_path / "page.html").read_bytes())
            assert {get(path)[0] for path in ("/secret.txt", "/page.html", "/../x")} == {404}
        finally:
            server.send_signal(signal.SIGTERM)
        message = server.stderr.read()
    assert printed.count("\n") > 12 and "█" in printed  # the QR code
    assert "Only this machine" in message and "Traceback" not in message


@pytest.mark.parametrize(
    ("arguments", "message"),
    [([], "-o page.html"), (["-o", "a.png"], ".html"), (["--serve", "99999"], "HOST:PORT")],
)
def test_bad_arguments_get_one_message(arguments, message, capsys):
    assert main(["web", *arguments]) == 2
    assert message in capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["web", "--serve", str(taken.getsockname()[1])]) == 2
    assert "Choose another port" in capsys.readouterr().err
