"""Building a generated project with CMake, and running its programs."""

import contextlib
import re
import socket
import subprocess


def build(folder, *options):
    """Builds in folder/build, with warnings as errors, and returns what was printed."""
    printed = ""
    for words in (["cmake", "-B", "build", "-DCMAKE_C_FLAGS=-Werror", *options], ["cmake", "--build", "build", "-j2"]):
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=400, check=False)
        assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
        printed += done.stdout
    return printed


def use_free_ports(configuration, cleanup):
    """Edits the configuration. A bound socket that does not listen keeps each port for the nodes."""

    def reserve(_):
        holder = socket.socket()
        cleanup(holder.close)
        holder.bind(("127.0.0.1", 0))
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        return f":{holder.getsockname()[1]} "

    configuration.write_text(re.sub(r"(?<=\.\d):\d+ ", reserve, configuration.read_text()))


def start(words, cleanup, **options):
    stack = contextlib.ExitStack()
    cleanup(stack.close)
    process = stack.enter_context(subprocess.Popen(list(map(str, words)), **options))
    stack.callback(process.kill)
    return process
