"""A node as a process of its own: its command line, output, log and end."""

import json
import pathlib
import signal
import socket
import struct
import subprocess

import harness

NODE = pathlib.Path(harness.SELFSTAB).parent / "tests/runtime/node/sample_node"


class Standalone(harness.Case):
    def setUp(self):
        super().setUp()
        self.ports = [self.reserve() for _ in range(4)]
        self.write("selfstab.conf", "".join(f"node {p} address=localhost:{self.ports[p]}\n" for p in (1, 2))
                   + f"node 0 address=localhost:{self.ports[0]} faults=localhost:{self.ports[3]}\n")

    def reserve(self):
        holder = self.enterContext(socket.socket())
        holder.bind(("127.0.0.1", 0))
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        return holder.getsockname()[1]

    def start(self, process, *words):
        node = self.enterContext(subprocess.Popen([NODE, str(process), *words], cwd=self.folder, text=True,
                                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(node.kill)
        self.assertIn(f"sample[{process}]: listening at localhost:{self.ports[process]}", node.stderr.readline())
        return node

    def await_log(self, node, text):
        self.assertTrue(any(text in line for line in node.stderr), text)

    def await_moves(self, node, count):
        self.assertTrue(any(json.loads(line)["moves"] >= count for line in node.stdout))

    def test_prints_each_change_as_json(self):
        nodes = [self.start(p, "--state", "0,0", "--pace", "5") for p in (2, 0, 1)]
        lines = [json.loads(nodes[2].stdout.readline()) for _ in range(7)]
        self.assertEqual([(line["state"]["x"], line["predicates"]["token"], line["moves"]) for line in lines],
                         [(i // 2, i % 2 == 1, i // 2) for i in range(7)])
        self.assertEqual(lines[0], {"time": lines[0]["time"], "process": 1, "state": {"x": 0, "gate": False},
                                    "predicates": {"token": False}, "moves": 0, "skipped": 0})

    def test_a_reader_that_falls_behind_stops_nothing(self):
        nodes = [self.start(p) for p in range(3)]
        self.await_moves(nodes[0], 1500)  # by when the pipes of the others are full
        self.assertTrue(any(json.loads(line)["skipped"] for line in nodes[1].stdout))
        nodes[2].stdout.close()
        self.await_moves(nodes[0], 3000)

    def test_logs_a_silent_peer_and_its_return(self):
        nodes = [self.start(p, "--pace", "1") for p in range(3)]
        self.await_moves(nodes[0], 5)
        nodes[1].kill()
        self.await_log(nodes[0], f"no word from node 1 at localhost:{self.ports[1]}, which is down")
        self.await_moves(self.start(1, "--pace", "1"), 5)
        self.await_log(nodes[0], "node 1 is back")

    def test_stops_cleanly(self):
        for number in (signal.SIGTERM, signal.SIGINT, None):
            node = self.start(0, "--quiet", "--lifeline")
            node.send_signal(number) if number else node.stdin.close()
            self.assertEqual(node.wait(60), 0)
            self.assertEqual(node.stdout.read(), "")
            self.assertIn("stopped after 0 moves and 0 messages; dropped 0 malformed", node.stderr.read())

    def order(self, *orders):
        """Speaks ZMTP 3.0 as a DEALER, and the orders' format as docs/runtime.md gives it."""
        client = self.enterContext(socket.create_connection(("127.0.0.1", self.ports[3]), 60))
        ready = b"\x05READY\x0bSocket-Type\0\0\0\x06DEALER"
        client.sendall(b"\xff" + bytes(8) + b"\x7f\x03\x00NULL".ljust(55, b"\0") + bytes([4, len(ready)]) + ready)
        greeting = b""
        while b"ROUTER" not in greeting:
            greeting += client.recv(256) or self.fail("the node hung up")
        for kind in orders:
            fields = [1, 0x5A3F, kind, 1, 0, 1, 0, 0, 3600 * 10**6, 0, 0]
            record = bytes([0x90 + len(fields)]) + b"".join(struct.pack(">BQ", 0xCF, field) for field in fields)
            client.sendall(bytes([0, len(record)]) + record)

    def test_a_pause_does_not_put_off_the_end(self):
        for end in (subprocess.Popen.terminate, lambda node: node.stdin.close()):
            node = self.start(0, "--faults", "--lifeline")
            self.order(0, 11)  # attach, and pause for an hour
            self.await_log(node, "pausing")
            end(node)
            self.assertEqual(node.wait(60), 0)

    def test_dies_by_sigkill_on_order(self):
        node = self.start(0, "--faults")
        self.order(0, 12)
        self.assertEqual(node.wait(60), -signal.SIGKILL)

    def test_says_what_is_wrong(self):
        self.write("open.conf", "".join(f"node {p} address=192.0.2.1:{7400 + p}\n" for p in range(3)))
        for words, status, text in [
            (["--check"], 0, ""),
            (["--help"], 0, "--pace MS"),
            (["--fast"], 2, "there is no option '--fast'"),
            (["-xy"], 2, "there is no option '-x'"),
            (["--pace"], 2, "--pace needs a value"),
            (["--pace", "nan"], 2, "not 'nan'"),
            (["--state", "1"], 2, "one number for each"),
            (["--state", "16,0"], 2, "16 is not in the domain of x[1]"),
            (["extra"], 2, "'extra' is no option"),
            (["--config", "none.conf"], 3, "cannot read none.conf"),
            (["--faults"], 3, "needs faults=HOST:PORT for node 1"),
            (["--config", "open.conf", "--check"], 3, "not on loopback, so every node needs a key"),
        ]:
            with self.subTest(words):
                done = subprocess.run([NODE, "1", *words], cwd=self.folder, capture_output=True, text=True, timeout=60, check=False)
                self.assertEqual(done.returncode, status)
                self.assertIn(text, done.stderr if status else done.stdout)


if __name__ == "__main__":
    harness.main()
