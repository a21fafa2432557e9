"""The survey of an XLSX workbook. Sheets are searched as bytes: parsing them would take far longer."""

import functools
import re
import zipfile
from collections.abc import Callable
from xml.etree import ElementTree

from slank.files.tables.workbooks.survey import (
    ERROR,
    PERCENT_FORMATS,
    UNCALCULATED,
    Area,
    Survey,
    shows_percent,
)

_ATTRIBUTE = re.compile(rb"""\s(\w+)\s*=\s*["']([^"']*)""")
_ADDRESS = re.compile(rb"([A-Z]{1,3})\$?(\d{1,9})")
_BLOCK = 1 << 22  # bytes


def surveys(archive: zipfile.ZipFile) -> dict[str, Callable[[], Survey]]:
    """For each worksheet, the function that surveys it."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    calculation = next((found.attrib for found in book.iterfind("{*}calcPr")), {})
    # With these, the program that wrote the file says that it did not calculate it.
    stale = calculation.get("fullCalcOnLoad") in ("1", "true") or any(
        calculation.get(name) in ("0", "false") for name in ("calcOnSave", "calcCompleted")
    )
    libreoffice = book.find("{*}fileVersion[@appName='Calc']") is not None
    percent = _percent_styles(archive)

    def survey(part: str) -> Survey:
        return _Sheet(archive.read(part)).survey(stale, libreoffice, percent)

    return {name: functools.partial(survey, part) for name, part in _parts(archive, book).items()}


def _percent_styles(archive: zipfile.ZipFile) -> list[bytes]:
    """The numbers of the cell styles that show per cent."""
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    percent = dict.fromkeys(map(str, PERCENT_FORMATS), True)
    for form in styles.iterfind("{*}numFmts/{*}numFmt"):
        percent[form.get("numFmtId", "")] = shows_percent(form.get("formatCode", ""))
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % number for number, style in used if percent.get(style.get("numFmtId", ""))]


def _parts(archive: zipfile.ZipFile, book: ElementTree.Element) -> dict[str, str]:
    """Where each worksheet's XML is."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.get("Id"): link.attrib["Target"] for link in links if link.attrib["Type"].endswith("/worksheet")
    }
    parts = {}
    for sheet in book.iterfind(".//{*}sheet"):
        if target := targets.get(next(value for key, value in sheet.items() if key.endswith("}id"))):
            parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


@functools.cache
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _area(reference: bytes) -> Area:
    """Of B2, or of B2:C5."""
    corners = _ADDRESS.findall(reference)
    rows, columns = [int(row) - 1 for _, row in corners], [_column(letters) for letters, _ in corners]
    return Area(range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1))


class _Sheet:
    def __init__(self, xml: bytes) -> None:
        self.xml = xml
        root = re.search(rb"<(\w+:|)worksheet\b", xml)
        self.prefix = root[1] if root else b""

    def pattern(self, source: bytes) -> re.Pattern[bytes]:
        """`~` stands for the sheet's namespace prefix."""
        return re.compile(source.replace(b"~", self.prefix))

    def survey(self, stale: bool, libreoffice: bool, percent: list[bytes]) -> Survey:
        found = Survey()
        self._measure(found)
        merges = self.pattern(rb"""<~mergeCell\s[^>]*?ref=["']([^"']+)""")
        found.merged = [_area(reference) for reference in merges.findall(self.xml)]
        for match in re.finditer(rb"""t=["']e["']""", self.xml):
            start = self.xml.rfind(b"<", 0, match.start())
            if self.xml.startswith(b"<%sc" % self.prefix, start) and self._tag(start).get(b"t") == b"e":
                found.faults.append((self._place(start), ERROR))
        self._formulas(found, stale, libreoffice)
        if percent:
            styled = self.pattern(rb"""<~c\s[^>]*?\bs=["'](?:%s)["'][^>]*(?<!/)>""" % b"|".join(percent))
            found.percentages = [self._place(match.start()) for match in styled.finditer(self.xml)]
        return found

    def _measure(self, found: Survey) -> None:
        filled = self.pattern(rb'<~c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
        for start in range(0, len(self.xml), _BLOCK):
            # Blocks overlap, so that no tag is lost between two.
            if cells := filled.findall(self.xml, start, start + _BLOCK + 4096):
                row, letters = max(map(int, {row for _, row in cells})), {letters for letters, _ in cells}
                found.include(Area.at(row - 1, max(map(_column, letters))))

    def _formulas(self, found: Survey, stale: bool, libreoffice: bool) -> None:
        formula = rb"<~f(?:\s[^>]*)?(?:(?<=/)>|>[^<]*</~f>)\s*"
        zero = b"0?" if stale or libreoffice else b""
        suspects = self.pattern(formula + rb"(?:(<~v\s*/>|<~v>(%s)</~v>)\s*)?</~c>" % zero)
        count = 0
        for match in suspects.finditer(self.xml):
            start = self.xml.rfind(b"<%sc" % self.prefix, 0, match.start())
            kind = self._tag(start).get(b"t")
            if match[1] and not match[2] and kind == b"str" and not stale:
                continue  # its result is empty text
            count += 1
            if match[2] and not stale:
                found.zeros.append(self._place(start))
            elif not match[2] or kind != b"b":
                found.faults.append((self._place(start), UNCALCULATED))
        if stale and b"array" in self.xml:  # only the first cell of an array holds the formula
            for match in self.pattern(rb"""<~f\s[^>]*t=["']array["']""").finditer(self.xml):
                found.faults.append((_area(self._tag(match.start())[b"ref"]), UNCALCULATED))
        if libreoffice:
            found.calculated = len(self.pattern(rb"<~f[\s/>]").findall(self.xml)) > count

    def _tag(self, start: int) -> dict[bytes, bytes]:
        return dict(_ATTRIBUTE.findall(self.xml, start, self.xml.index(b">", start)))

    def _place(self, start: int) -> Area:
        address = self._tag(start).get(b"r")
        return _area(address) if address else Area.at(*self._counted[start])

    @functools.cached_property
    def _counted(self) -> dict[int, tuple[int, int]]:
        """Find addresses by counting: a row or cell without an address follows the previous one."""
        places, row, column = {}, -1, -1
        for match in self.pattern(rb"<~(row|c)[\s/>]").finditer(self.xml):
            address = self._tag(match.start()).get(b"r")
            if match[1] == b"row":
                row, column = int(address) - 1 if address else row + 1, -1
            else:
                column = _area(address).columns[0] if address else column + 1
                places[match.start()] = (row, column)
        return places
