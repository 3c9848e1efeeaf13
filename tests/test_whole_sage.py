"""The ways in which people start Sage: a script, ``-c``, the prompt, and a Jupyter kernel."""

import inspect
import json
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from sage_bethe_rc import BetheSolutions, check_conjecture

pytestmark = pytest.mark.skipif(not find_spec("sage.all"), reason="this is only a part of Sage")
SAGE = Path(sys.executable).with_name("sage")
NOTEBOOK = Path(__file__).parents[1] / "doc" / "tutorial.ipynb"
SCRIPT = """
from sage_bethe_rc import BetheSolutions
from sage_bethe_rc.algebra import hamiltonian
assert sqrt(3)^2 == 3
assert algdep(BetheSolutions(6).ground_state().energy(prec=200), 2).list() == [3, 5, 1]
zeros = BetheSolutions(4).from_word("1212").baxter_q().roots()
assert len(zeros) == 2 and all(abs(zero^2 - 1/12) < 1e-14 for zero, _ in zeros)
assert sorted(hamiltonian(4).eigenvalues()) == [-3] + [-2] * 3 + [-1] * 7 + [0] * 5
print(Partition([3, 1]).conjugate())
"""


def sage(*arguments, **options):
    command = [SAGE, *arguments]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == 0 and "Warning" not in result.stderr, result.stderr
    return result.stdout


def test_a_script_has_sages_names_and_its_algebra(tmp_path):
    (tmp_path / "x.sage").write_text(SCRIPT)
    assert sage(tmp_path / "x.sage") == "[2, 1, 1]\n"


def test_a_command_may_load_sympy_first():
    command = "import sympy; from sage_bethe_rc import *; print(BetheSolutions(2^2)[-1].energy())"
    assert float(sage("-c", command)) == -3


def test_the_prompt_has_sages_names():
    typed = "from sage_bethe_rc import *\nBetheSolutions(12, 6).ground_state().energy() * I\n"
    assert "-8.3873909174" in sage("-q", "--simple-prompt", input=typed)


@pytest.fixture(scope="module")
def kernel():
    from jupyter_client.manager import start_new_kernel

    name = json.loads(NOTEBOOK.read_text())["metadata"]["kernelspec"]["name"]
    manager, client = start_new_kernel(startup_timeout=300, kernel_name=name)
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def execute(kernel, source):
    """Return the reply to a cell, and its outputs."""
    messages = []
    reply = kernel.execute_interactive(source, timeout=300, output_hook=messages.append)["content"]
    assert reply["status"] == "ok", "\n".join(reply["traceback"])
    return reply, [each["content"] for each in messages if {"text", "data"} & set(each["content"])]


def text_of(outputs):
    return "".join("".join(each.get("text") or each["data"]["text/plain"]) for each in outputs)


def test_the_notebook_gives_the_outputs_that_it_shows(kernel):
    cells = json.loads(NOTEBOOK.read_text())["cells"]
    pictures = 0
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        _, outputs = execute(kernel, "".join(cell["source"]))
        texts = [each for each in outputs if "image/png" not in each.get("data", ())]
        pictures += len(outputs) - len(texts)
        assert text_of(texts) == text_of(cell["outputs"]), cell["source"]
    assert pictures == 1


@pytest.mark.parametrize("thing", [BetheSolutions, check_conjecture])
def test_a_question_mark_shows_the_true_signature(kernel, thing):
    execute(kernel, "from sage_bethe_rc import *")
    reply, _ = execute(kernel, f"{thing.__name__}?")
    page = re.sub(r"\x1b\[[\d;]*m", "", reply["payload"][0]["data"]["text/plain"])
    shown = re.search(rf"ignature:\s*{thing.__name__}(\(.*?\))( -> \S+)?\s*\w+:", page, re.S)[1]
    namespace = {}
    exec(f"def shown{shown}: pass", namespace)
    assert inspect.getfullargspec(namespace["shown"])[:6] == inspect.getfullargspec(thing)[:6]
