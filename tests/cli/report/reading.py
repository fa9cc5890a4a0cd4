"""What tests of reports share: reading a page and its plots."""

import html
import re
import xml.etree.ElementTree

import harness

SVG = "{http://www.w3.org/2000/svg}"


def plain(markup):
    return " ".join(html.unescape(re.sub(r"<style>[^<]*|<[^>]*>", " ", markup)).split())


class Case(harness.Case):
    def read(self, name):
        """The page, once its plots are found to be well-formed, and to be exactly those that it shows."""
        page = (self.folder / name / "report.html").read_text()
        plots = list((self.folder / name / "plots").iterdir())
        self.assertEqual({plot.name for plot in plots}, set(re.findall(r'href="plots/([^"]+)"', page)))
        for plot in plots:
            self.assertEqual(xml.etree.ElementTree.parse(plot).getroot().tag, SVG + "svg")
            self.assertIn(plot.read_text(), page)
        self.assertNotRegex(page, r"(?i)[ \"MLHV-](nan|inf)\b|<script|\bsrc=|<link")
        return page

    def verdict(self, page):
        return plain(re.search(r"<h1>.*</h1>", page, re.DOTALL)[0])

    def labels(self, plot, name="run"):
        return [text.text for text in xml.etree.ElementTree.parse(self.folder / name / "plots" / plot).iter(SVG + "text")]
