"""Opens reports in headless Chromium, and measures what it has drawn."""
import html
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

SYMSENS = os.environ["SYMSENS"]
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LIMITS = ["--limit", "-0.5 < db < 0.2 @ :7k", "--limit", "phase < -300 @ 30k", "--limit", "mag < 0.02 @ 30k:"]
# A report has no script, so a page around it does the measuring.
PROBE = """<!DOCTYPE html><meta charset="utf-8"><pre id="found"></pre>
<iframe id="frame" src="report.html" style="width: 900px" onload="measure()"></iframe>
<script>
function measure() {
  const frame = document.getElementById("frame"), page = frame.contentDocument;
  const all = (selector, root = page) => [...root.querySelectorAll(selector)];
  const pictures = all("figure > svg").map(svg => {
    const box = svg.getBoundingClientRect();
    const texts = all("text", svg).map(text => [text.textContent, text.getBoundingClientRect()]);
    const meet = (a, b) =>
        a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
    return {
      title: svg.querySelector("title").textContent,
      texts: texts.map(([words]) => words),
      outside: texts.filter(([, r]) => r.left < box.left || r.right > box.right || r.bottom > box.bottom),
      colliding: texts.filter(([, a], i) => texts.slice(0, i).some(([, b]) => meet(a, b))),
      widths: all("g svg path", svg).map(path => path.getBBox().width),
    };
  });
  const found = {pictures, text: page.body.innerText, heading: page.querySelector("h1").textContent,
                 fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
                 active: all("script, img, link, [src], [href]").length};
  frame.style.width = "360px";
  found.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
  document.getElementById("found").textContent = JSON.stringify(found);
}
</script>"""


def symsens(*words):
    return subprocess.run([SYMSENS, *words], check=True, capture_output=True, text=True).stdout


class Report(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def open_report(self, netlist, *flags):
        browser = shutil.which("chromium") or shutil.which("chromium-browser")
        self.assertIsNotNone(browser, "Chromium is not on the PATH")
        symsens("report", netlist, *flags, "-o", self.folder / "report.html", "--svg", self.folder / "svg")
        for picture in (self.folder / "svg").iterdir():
            self.assertEqual(ElementTree.parse(picture).getroot().tag, "{http://www.w3.org/2000/svg}svg")
            self.assertNotRegex(picture.read_text(), r"[ MLHVh\"-](nan|inf)")
        (self.folder / "probe.html").write_text(PROBE)
        offline = ("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
                   "--disable-component-update --disable-sync --allow-file-access-from-files").split()
        dom = subprocess.run([browser, *offline, *(["--no-sandbox"] if os.geteuid() == 0 else []),
                              "--host-resolver-rules=MAP * ~NOTFOUND",
                              f"--user-data-dir={self.folder / 'profile'}",
                              "--dump-dom", (self.folder / "probe.html").as_uri()],
                             check=True, capture_output=True, text=True, timeout=120).stdout
        found = json.loads(html.unescape(re.search(r'<pre id="found">(.*?)</pre>', dom, re.DOTALL)[1]))
        self.assertEqual((found["fetched"], found["active"], found["overflow"]), (0, 0, 0))
        for picture in found["pictures"]:
            self.assertEqual((picture["outside"], picture["colliding"]), ([], []), picture["title"])
        return found, {picture["title"].split()[0]: picture for picture in found["pictures"]}

    def test_a_small_filter(self):
        netlist = EXAMPLES / "antialias.cir"
        found, pictures = self.open_report(netlist, *LIMITS)
        self.assertEqual(len(found["pictures"]), 8)
        self.assertGreater(pictures["Bode"]["widths"][0], 650)
        share = json.loads(symsens("mc", netlist, *LIMITS, "--format", "json"))["yield"]["share"]
        self.assertTrue(0.5 < share < 1)
        self.assertIn(f"{100 * share:.2f} % meet every limit", found["text"])
        self.assertIn("result = ", found["text"])

    def test_an_amplifier_without_tolerances(self):
        found, pictures = self.open_report(EXAMPLES / "ua741.cir", "--samples", "2000")
        self.assertIn("every parameter is given 1 %", found["text"])
        self.assertNotIn("Formula", found["text"])
        leaders = {text.split(",")[0] for text in pictures["Share"]["texts"][1:7:2]}
        self.assertEqual(leaders, {"Rs1", "Rf", "Comp"})

    def test_a_switched_circuit_at_one_frequency(self):
        found, _ = self.open_report(EXAMPLES / "switched_lowpass.cir", "--freq", "1k", "--limit", "db < 0")
        self.assertIn("100.00 % meet every limit", found["text"])

    def test_an_included_model_follows_the_own_parts(self):
        found, pictures = self.open_report(EXAMPLES / "included_opamp.cir", "--limit", "db > 39 @ :1k")
        labels = pictures["Share"]["texts"][1::2]
        self.assertEqual({label.split(",")[0] for label in labels[:-1]}, {"R1", "R2", "C1", "RL"})
        self.assertEqual(labels[-1], "XU1 (twopole), 10 parts")
        shares = [float(text.split()[0]) for text in pictures["Share"]["texts"][2::2]]
        self.assertAlmostEqual(sum(shares), 100, delta=0.3)
        self.assertRegex(pictures["Change"]["texts"][-1], r"XU1\.\w+, largest share in XU1 \(twopole\)")
        self.assertIn(f"XU1 (twopole): {shares[-1]} %, the total of 10 parts", found["text"])

    def test_the_name_of_a_model_stays_text(self):
        (self.folder / "m.lib").write_text(".subckt <img>&a_very_long_name a\nR<i> a 0 1\n.ends\n")
        (self.folder / "t.cir").write_text("T\n.inc m.lib\nI1 0 a AC 1\nX<b> a <img>&a_very_long_name\n"
                                           ".output V(a)\n.ac lin 5 1 1k\n")
        found, _ = self.open_report(self.folder / "t.cir", "--samples", "20", "--limit", "db < 1")
        self.assertIn("X<b> (<img>&a_very_long_name) 100 %", found["text"])
        self.assertIn("X<b>.R<i> has 100.0 %", found["text"])

    def test_names_stay_text_and_gaps_stay_gaps(self):
        title = '</title><script>document.write(1)</script> & <img src="x">'
        (self.folder / "t.cir").write_text(f"{title}\nI1 0 <b> AC 1\nC<i> <b> 0 1u\nR1 z 0 1\n"
                                           ".output V(<b>) V(z)\n.ac lin 5 0 1k\n")
        found, _ = self.open_report(self.folder / "t.cir", "--samples", "20")
        self.assertEqual(found["heading"], title)
        self.assertIn("V(<b>)", found["text"])
        self.assertIn("C<i>", found["text"])
        self.assertIn("have no finite answer", found["text"])


if __name__ == "__main__":
    unittest.main()
