"""Files as people save them, DOT topologies, and the limits, through the program."""

import harness

PROTOCOL = (harness.EXAMPLES / "k_state.stab").read_text() + "# Für René\n"
COLOURING = 'topology graph "net.dot"\nvar c[i] : 0..2\nlegitimate forall i, j in nbrs(i): c[i] != c[j]\n'


def ways_to_save(text):
    yield "utf-8-sig", text.encode("utf-8-sig")
    for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        yield encoding, text.encode(encoding)
        yield f"{encoding} with a mark", ("\ufeff" + text.replace("\n", "\r\n")).encode(encoding)
    yield "latin-1", text.replace(" ", "\u00a0").encode("latin-1")
    yield "cr", text.replace("\n", "\r").encode()
    yield "tabs", text.replace(" ", "\t").rstrip().encode()
    yield "odd spaces", text.replace(" ", "\u202f\u200b").encode()


class Saved(harness.Case):
    def test_every_encoding_gives_the_same_protocol(self):
        clean = self.json("verify", self.write("clean.stab", PROTOCOL))
        for name, content in ways_to_save(PROTOCOL):
            with self.subTest(name):
                self.assertEqual(self.json("verify", self.write("saved.stab", content)), clean)

    def test_comments_come_out_as_utf8(self):
        for encoding, comment in (("cp1252", "# “René” – 5 €"), ("utf-16", "# λ 𝔸")):
            path = self.write("saved.stab", (comment + "\n" + PROTOCOL).encode(encoding))
            self.assertIn(comment + "\n", self.selfstab("synth", path).stdout)

    def test_symbols_from_a_paper(self):
        pasted = PROTOCOL
        for plain, symbol in {"forall ": "∀", "=>": "→", "->": "→", "!=": "≠", " in ": "∈", "N-1": "N−1"}.items():
            pasted = pasted.replace(plain, symbol)
        self.assertEqual(self.json("verify", "-", input=pasted), self.json("verify", "-", input=PROTOCOL))

    def test_the_file_names_the_protocol(self):
        for file, name in (("my 'ring'.v2.stab", "my_ring_v2"), ("3.stab", "protocol_3"), ("é.stab", "protocol"),
                           ("action.stab", "action")):
            text = self.selfstab("synth", self.write(file, PROTOCOL.replace("protocol k_state", ""))).stdout
            self.assertEqual(self.json("verify", "-", input=text)["name"], name)

    def test_an_error_has_its_place_and_a_caret(self):
        self.write("bad.stab", "topology ring(3)\r\nvar x[i] : bool\r\nlegitimate x[0] = x[1]".encode("utf-16"))
        lines = self.selfstab("synth", "bad.stab", status=2).stderr.splitlines()
        self.assertTrue(lines[0].startswith("bad.stab:3:17: error: "), lines)
        self.assertEqual(lines[1].index("="), lines[2].index("^"))


class Dot(harness.Case):
    def reads(self, dot):
        (self.folder / "a folder").mkdir(exist_ok=True)
        self.write("a folder/net.dot", dot)
        found = self.json("synth", self.write("a folder/net.stab", COLOURING))
        return [process["reads"][1:] for process in found["processes"]]

    def test_named_nodes_attributes_and_subgraphs(self):
        dot = ('// René\ngraph net {\n node [shape=box];\n hub -- { "far" né } [color=red];\n'
               ' subgraph cluster_a { né -- z:port; z -- z; z -- né }\n alone\n}\n')
        for name, content in (("clean", dot), *ways_to_save(dot)):
            with self.subTest(name):
                self.assertEqual(self.reads(content), [[1, 2], [0], [0, 3], [2], []])

    def test_numbered_nodes_keep_their_order(self):
        self.assertEqual(self.reads("digraph { 2 -> 0; 0 -> 1 }"), [[2], [0], []])
        self.assertEqual(self.reads("graph { 10 -- 9; 9 -- 1 }"), [[1], [0, 2], [1]])

    def test_edges_point_as_they_are_drawn(self):
        self.assertEqual(self.reads("digraph { a -> b [dir=both]; b -> c [dir=back]; c -> d }"), [[1], [0, 2], [], [2]])

    def test_what_graphviz_allows_is_not_doubted(self):
        dot = ('# 1 "made.dot"\nstrict graph "a-b" { /* 1a } */ label=<<b>a-b ]</b>>; size=7.5\n'
               ' "a-1" -- -2.5 [label="\\" ] → }"]; subgraph "{" { -2.5 -- "a" + "b":n:e } }\n// end')
        self.assertEqual(self.reads(dot), [[1], [0, 2], [1]])

    def test_the_printed_protocol_needs_no_dot_file(self):
        dot = self.write("net.dot", 'digraph { a -> "b\nrequire false" -> a -> c; d }')
        spec = self.write("net.stab", COLOURING)
        text, expected = self.selfstab("synth", spec).stdout, self.json("synth", spec)
        dot.unlink()
        self.assertIn("# 2 is c", text)
        self.assertEqual(self.json("verify", "-", input=text)["processes"], expected["processes"])

    def test_bad_files_are_explained(self):
        self.write("net.stab", COLOURING)
        many = " ".join(f"n{number}" for number in range(5000))
        for dot, message in (("graph {\n a -> b }", "line 2.*needs a 'digraph'"), ("digraph { a -- b }", "needs a 'graph'"),
                             ("graph {\n a-1 -- b }", "line 2 has 'a-1'.*double quotes"),
                             ("graph { 10.0.0.1 -- b }", "double quotes"), ("graph { 1a -- b }", "double quotes"),
                             ("digraph { a → b }", "write edges as"), ("graph { “a b” -- c }", "straight"),
                             ("graph { a } graph { b }", "one graph"),
                             ("", "no graph"), ("graph {}", "no nodes"),
                             ("graph { a -- b", "syntax error"), ("graph {" + "{" * 50000, "nest"),
                             (f"graph {{ {{{many}}} -- {{{many}}} }}", "limit on links"),
                             (f"graph {{ {many.replace(' ', ',')} -- subgraph s {{{many}}} }}", "limit on links")):
            with self.subTest(dot[:20]):
                self.write("net.dot", dot)
                error = self.selfstab("synth", "net.stab", status=2).stderr
                self.assertRegex(error, r"^net.stab:1:1: error: in 'net.dot': .*" + message)


class Limits(harness.Case):
    def test_refusals_name_the_limit(self):
        spec = harness.EXAMPLES / "token_ring.stab"
        for words, status, limit in ((["-D", "N=2000000000"], 2, "limit on processes"),
                                     (["-D", "K=2000000000"], 2, "limit for a domain"),
                                     (["-D", "K=1000"], 3, "limit on views"),
                                     (["-D", "M=1"], 2, "no parameter 'M'")):
            self.assertIn(limit, self.selfstab("synth", spec, *words, status=status).stderr)

    def test_an_endless_file_is_refused(self):
        self.assertIn("limit on file size", self.selfstab("synth", "/dev/zero", status=2).stderr)

    def test_memory_is_estimated_before_a_table_is_made(self):
        done = self.selfstab("verify", harness.EXAMPLES / "k_state.stab", "-D", "K=4000", "--memory", "50", status=3)
        self.assertIn("tabulating the actions", done.stderr)


if __name__ == "__main__":
    harness.main()
