"""The survey of an OpenDocument spreadsheet."""

import zipfile
from xml.parsers import expat

from slank.files.tables.workbooks.survey import ERROR, UNCALCULATED, Area, Survey

_CELLS = ("table:table-cell", "table:covered-table-cell")


def surveys(archive: zipfile.ZipFile) -> dict[str, Survey]:
    reader = _Reader()
    with archive.open("content.xml") as file:
        reader.parser.ParseFile(file)
    return reader.found


class _Reader:
    """Names are matched with their usual prefixes, as calamine matches them."""

    def __init__(self) -> None:
        self.found: dict[str, Survey] = {}
        self.sheet, self.row, self.height, self.column = Survey(), 0, 0, 0
        self.valueless = False  # whether this cell is a formula without a value
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.start

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            width = int(attributes.get("table:number-columns-repeated", 1))
            self.valueless = "table:formula" in attributes and "office:value-type" not in attributes
            _add_cell(self.sheet, Area.at(self.row, self.column, self.height, width), attributes)
            self.column += width
        elif name == "text:p" and self.valueless:
            self._accept_if_empty()
        elif name == "table:table-row":
            self.row, self.column = self.row + self.height, 0
            self.height = int(attributes.get("table:number-rows-repeated", 1))
        elif name == "table:table":
            self.sheet, self.row, self.height = Survey(), 0, 0
            self.found.setdefault(attributes.get("table:name", ""), self.sheet)

    def _accept_if_empty(self) -> None:
        """A formula that gives "" is stored without a value, but with an empty paragraph."""
        parser, texts = self.parser, list[str]()

        def end(_: str) -> None:
            parser.CharacterDataHandler = parser.EndElementHandler = None
            if not texts:
                self.sheet.faults.pop()

        parser.CharacterDataHandler, parser.EndElementHandler, self.valueless = texts.append, end, False


def _add_cell(sheet: Survey, area: Area, attributes: dict[str, str]) -> None:
    kind, value = attributes.get("office:value-type"), attributes.get("office:value")
    if kind or value or "table:formula" in attributes:
        sheet.include(area)
    if kind == "percentage":
        sheet.percentages.append(area)
    height = int(attributes.get("table:number-rows-spanned", 1))
    width = int(attributes.get("table:number-columns-spanned", 1))
    if height * width > 1:
        sheet.merged.append(Area.at(area.rows.start, area.columns.start, height, width))
    if attributes.get("calcext:value-type") == "error":
        sheet.faults.append((area, ERROR))
        sheet.calculated = True
    elif "table:formula" in attributes:
        if kind is None or (kind == "float" and not value):
            sheet.faults.append((area, UNCALCULATED))
        elif value and float(value) == 0:
            rows = int(attributes.get("table:number-matrix-rows-spanned", len(area.rows)))
            columns = int(attributes.get("table:number-matrix-columns-spanned", len(area.columns)))
            sheet.zeros.append(Area.at(area.rows.start, area.columns.start, rows, columns))
        else:
            sheet.calculated = True
