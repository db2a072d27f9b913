"""Signals, threads, forks, and the program."""

import doctest
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import exactquad
import pytest
from exactquad import rule, special
from support import ROOT, python, same

# Each would run for minutes or hours.
LONG_JOBS = {
    "march": 'rule("legendre", 20_000, digits=20_000)',
    "recurrence": 'rule("1/(1+x)", 10_000, on=(0, 1), digits=1000)',
    "pencil": 'rule("legendre", 300, basis="chebyshev", digits=1000)',
    "integration": 'moments("exp(sin(x))", 50, on=(0, 1), digits=5000)',
    "callable": "rule(mpmath.gamma, 50, on=(1, 2), digits=2000)",
    "refine": "refine(*rough, digits=300_000)",
    "check": "check(table)",
}
INTERRUPTED = """
import os, resource, signal, sys, threading, time, mpmath
from exactquad import *

rough, table = cubature("triangle", 15, digits=12), sys.argv[1]

def interrupt():
    # This thread runs only if the job has let go of the GIL.
    start = time.process_time()
    while time.process_time() < start + 0.7:
        time.sleep(0.01)
    # The system ends a job that goes on. Unlike the clock, this does not depend on the load.
    resource.setrlimit(resource.RLIMIT_CPU, [int(time.process_time()) + 10] * 2)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt, daemon=True).start()
try:
    {job}
except KeyboardInterrupt:
    # The work has stopped too, once a pause costs no time on the processor.
    start = -1
    while time.process_time() > start + 0.005:
        start = time.process_time()
        time.sleep(0.2)
    print(rule("legendre", 1).weights[0])
"""


@pytest.mark.parametrize("name", LONG_JOBS)
def test_ctrl_c_ends_a_long_job(name, tmp_path):
    table = tmp_path / "table.txt"
    head = rule("1/(1+x)", 2, on=(0, 1), digits=5).format()
    table.write_text(
        head.replace("-n 2", "-n 5000").replace("n: 2", "n: 5000") + "1.0e0 1.0e0\n" * 4998
    )
    done = python("-c", INTERRUPTED.format(job=LONG_JOBS[name]), table)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "2.0\n")


def shared_out(n):
    """This runs on several threads."""
    return rule("1/(1+x)", n, on=(0, 1), threads=2), special.roots_legendre(100 * n)


def in_a_grandchild(results):
    shared_out(5)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        results.put(pool.apply(shared_out, [30]))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_threads_of_its_own():
    expected, context = shared_out(30), multiprocessing.get_context("fork")
    exactquad.check(ROOT / "examples/typo.c")
    with context.Pool(2) as pool:
        results = pool.map_async(shared_out, [30, 30]).get(300)
        assert pool.apply_async(exactquad.check, [ROOT / "examples/typo.c"]).get(300).faults
    queue = context.Queue()
    child = context.Process(target=in_a_grandchild, args=[queue])
    child.start()
    results.append(queue.get(timeout=300))
    child.join()
    assert all(same(*both) for result in results for both in zip(result, expected, strict=True))


def test_threads_may_call_at_once():
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda n: rule("laguerre", n, threads=1 + n % 3), range(1, 60)))
    assert all(same(made, rule("laguerre", n)) for n, made in enumerate(results, 1))


def test_one_job_does_not_wait_for_another():
    has_begun, may_end = threading.Event(), threading.Event()

    def waiting(x):
        has_begun.set()
        assert may_end.wait(300)
        return x

    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(rule, waiting, 1, on=(0, 1), threads=1)
        assert has_begun.wait(300) and rule("legendre", 1, threads=1).weights[0] == 2
        may_end.set()
        assert first.result().weights[0] == 0.5


def test_python_may_exit_during_a_job():
    code = f"""
import threading, time
from exactquad import rule
threading.Thread(target=lambda: {LONG_JOBS["march"]}, daemon=True).start()
time.sleep(0.3)
"""
    done = python("-c", code)
    assert (done.returncode, done.stderr) == (0, "")


def test_numpy_is_the_only_package_that_is_needed():
    code = """
import sys
sys.modules.update(dict.fromkeys(["mpmath", "scipy", "sympy", "typing_extensions"]))
import exactquad
exactquad.testing.assert_rule(*exactquad.rule("1", 2, on=(0, 0.5), digits=20), "1", on=(0, 0.5))
"""
    assert python("-c", code).stderr == ""


@pytest.mark.parametrize(
    ("words", "status", "start"),
    [
        ("--version", 0, f"exactquad {exactquad.__version__}"),
        ("check examples/typo.c", 1, "examples/typo.c:2:48: wrong"),
        ("rule -ln(x) -n 2", 2, "error: an expression needs an interval, such as --on 0,1"),
        ("rule --nonsense", 2, "error: unexpected argument"),
        ("rule x --on -1,1 -n 3", 3, "error: no"),
    ],
)
def test_the_program_has_its_own_words_and_statuses(words, status, start):
    done = python("-m", "exactquad", *words.split(), cwd=ROOT)
    assert done.returncode == status and (done.stdout + done.stderr).startswith(start)


def test_ctrl_c_ends_the_program():
    code = "import signal; signal.signal(2, signal.default_int_handler); import runpy, exactquad"
    code += "; print(flush=True); runpy.run_module('exactquad', run_name='__main__')"
    words = [sys.executable, "-c", code, "rule", "legendre", "-n", "20000", "--digits", "20000"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as program:
        try:
            program.stdout.readline()
            time.sleep(1)
            program.send_signal(signal.SIGINT)
            assert program.wait(60) == -signal.SIGINT
        finally:
            program.kill()


def test_the_examples_in_the_docs_run():
    modules = [exactquad, exactquad._commands, exactquad.testing]
    results = [doctest.testmod(module) for module in modules]
    for page in ("docs/python.md", "README.md"):
        # A fence would be read as the end of an example's output.
        text = (ROOT / page).read_text().replace("```", "")
        examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
        results.append(doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples))
    assert all(result.attempted and not result.failed for result in results)
