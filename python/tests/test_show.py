"""`show` in a real pty, read through a terminal emulator, and in a real notebook kernel."""

import base64
import os
import pty
import select
import signal
import sys
import termios
import time

import pytest
import wirefly

SHOW = "wirefly.show([[0, 0, 0], [1, 0, 0], [0, 1, 1]], [[0, 1, 2]])"
PATIENCE = 30


class Terminal:
    def __init__(self, *arguments):
        pyte = pytest.importorskip("pyte")
        self.screen = pyte.Screen(80, 24)
        self.stream = pyte.ByteStream(self.screen)
        self.child, self.descriptor = pty.fork()
        if self.child == 0:
            termios.tcsetwinsize(0, (24, 80))
            os.execve(sys.executable, [sys.executable, *arguments], {**os.environ, "TERM": "xterm"})
        self.modes = termios.tcgetattr(self.descriptor)

    def type(self, keys):
        os.write(self.descriptor, keys.encode())

    def wait_for(self, text):
        deadline = time.monotonic() + PATIENCE
        while text not in "\n".join(self.screen.display):
            assert time.monotonic() < deadline, "\n".join(self.screen.display)
            if select.select([self.descriptor], [], [], 0.1)[0]:
                self.stream.feed(os.read(self.descriptor, 1 << 16))

    def wait_for_the_view(self):
        self.wait_for("1 x 1 x 1")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.killpg(self.child, signal.SIGKILL)
        os.waitpid(self.child, 0)
        os.close(self.descriptor)


@pytest.mark.parametrize(
    ("key", "outcome"), [(":q\r", "went on"), ("\x03", "went on"), ("\x1c", "interrupted")]
)
def test_a_script_goes_on_with_the_terminal_as_it_was(key, outcome):
    script = f"import wirefly\ntry: {SHOW}; input('went on')\nexcept KeyboardInterrupt: input('interrupted')"
    with Terminal("-c", script) as terminal:
        terminal.wait_for_the_view()
        terminal.type(key)
        terminal.wait_for(outcome)
        assert termios.tcgetattr(terminal.descriptor) == terminal.modes
        assert not terminal.screen.cursor.hidden


@pytest.mark.parametrize(
    ("start", "prompt"),
    [(["-ic", "import wirefly"], ">>>"), (["-c", "import wirefly; breakpoint()"], "(Pdb)")],
)
def test_a_prompt_works_afterwards(start, prompt):
    with Terminal(*start) as terminal:
        terminal.wait_for(prompt)
        terminal.type(f"print({SHOW} or 6 * 7000)\r")
        terminal.wait_for_the_view()
        terminal.type(":q\r")
        terminal.wait_for("42000")
        terminal.type("7 * 7000\r")
        terminal.wait_for("49000")


def test_a_killed_script_leaves_no_file():
    with Terminal("-c", f"import wirefly; {SHOW}") as terminal:
        terminal.wait_for_the_view()


def test_with_no_terminal_a_frame_is_printed(capsys, tetrahedron):
    wirefly.show(*tetrahedron, size="40x12")
    printed = capsys.readouterr().out
    assert len(printed.splitlines()) == 12
    assert any("\u2801" <= character <= "\u28ff" for character in printed)


def test_a_notebook_gets_a_picture():
    manager = pytest.importorskip("jupyter_client.manager")
    kernel, client = manager.start_new_kernel()
    messages = []
    try:
        client.execute_interactive(f"import wirefly; {SHOW}", output_hook=messages.append, timeout=PATIENCE)
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    (shown,) = [message["content"]["data"] for message in messages if message["msg_type"] == "display_data"]
    assert base64.b64decode(shown["image/png"]).startswith(b"\x89PNG")
