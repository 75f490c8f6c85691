"""What needs no command."""

import functools
import io
import socket
import sys
import threading
import types

import numpy
import pandas
import pytest

import sastro
from sastro._fingerprint import fingerprint
from sastro._host import Host
from sastro._progress import ProgressDisplay

STATE = {"id": "a", "solution": {"n": 7, "x": 2}, "discrete": ["n"], "calls": 50, "budget": 200, "message": "<b>\x1b", "new": 1}


def cell(source):
    names = {"numpy": numpy, "pandas": pandas, "functools": functools, "threading": threading}
    exec(source, names)
    return names["f"]


@pytest.mark.parametrize("source", [
    "f = lambda call: call['x'] * NUMBER",
    "rate = NUMBER\nf = lambda call: [rate for _ in call]",
    "def g(): return NUMBER\nf = lambda call: g()",
    "f = (lambda a: lambda call: a)(numpy.array([0.5] * 5000 + [NUMBER] + [0.5] * 5000))",
    "table = pandas.DataFrame({'a': [NUMBER], 'b': 'text'})\nf = lambda call: table",
    "f = functools.partial(lambda a, call: a, {'a', 'b', NUMBER})",
    "@functools.cache\ndef g(a=NUMBER): return g\nf = lambda call: g()",
    "class M:\n  def run(self, call): return self.a\nm = M(); m.lock = threading.Lock(); m.a = NUMBER; f = m.run",
    "class M:\n  def __call__(self, call): return NUMBER\nf = M()",
])
def test_the_fingerprint_follows_what_a_function_reaches(source):
    one, again, two = (fingerprint(cell(blank + source.replace("NUMBER", n))) for blank, n in [("", "1"), ("\n", "1"), ("", "2")])
    assert one == again != two


def test_a_result_types_the_known_keys_and_keeps_the_others():
    known = {"n": {"low": 6, "high": None, "atBound": True, "tradesWith": ["x"], "slice": [{"at": 6, "loss": 0.5}]}}
    result = sastro.Result({**STATE, "variables": known, "settled": False, "advice": ["sastro list # why"]}, sastro.Client())
    assert repr(result.solution) == "{'n': 7, 'x': 2.0}" and result["new"] == 1
    n = result.variables["n"]
    assert (n.low, n.high, n.at_bound, n.matters, n.trades_with, n.slice[0].loss) == (6, None, True, None, ["x"], 0.5)
    assert result.settled is False and result.advice == ["sastro list # why"]


@pytest.mark.parametrize("wanted, is_terminal, shows", [(None, True, True), (None, False, False), (False, True, False),
                                                        (True, False, True)])
def test_the_bar_shows_where_it_is_wanted(wanted, is_terminal, shows, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    ProgressDisplay(wanted).show("", sastro.Result(STATE, sastro.Client()))
    assert stream.getvalue().strip() == ("[#####---------------] 50 of 200 calls, <b>\\x1b" if shows else "")


def test_the_bar_of_a_notebook_keeps_text_as_text(monkeypatch):
    shown = []
    output = types.SimpleNamespace(update=lambda data, raw: shown.append(data))
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=1)))
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=lambda *_, **__: output))
    ProgressDisplay(None).show("", sastro.Result(STATE, sastro.Client()))
    assert shown[0]["text/html"].startswith('<progress value="0.2500"></progress> 50 of 200 calls, &lt;b&gt;')


@pytest.mark.parametrize("knows_token, expected", [(True, b'{"id": 1, "value": 1.5}\n'), (False, b"")])
def test_only_a_connection_with_the_token_is_answered(knows_token, expected, tmp_path):
    folder = tmp_path / ("long" * 30)
    host, done = Host(lambda call: 1.5, "", folder, threaded=False), threading.Event()
    server = threading.Thread(target=host.serve, args=[done.is_set])
    server.start()
    port, token = (folder / "address").read_text().split()
    try:
        with socket.create_connection(("127.0.0.1", int(port)), timeout=60) as link:
            opening = (token if knows_token else "wrong").encode()
            link.sendall(opening + b'\n{"id": 1, "variables": {}, "inputs": {}, "seed": 1}\n')
            assert link.recv(100) == expected and folder.stat().st_mode & 0o777 == 0o700
    finally:
        done.set()
        server.join()
        host.close()
