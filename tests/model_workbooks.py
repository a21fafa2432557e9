"""One small model as each program would export it, in that program's layout.

Columns 1 and 2 are the halves of a HEA 200 that is 6 m high, and column 3 is of concrete. Beam 4, an IPE 300,
spans 5 m between their tops. The load cases G and Q compress the steel column and bend the beam.
"""

import numpy as np
import xlsxwriter

NODES = {"1": (0, 0, 0), "2": (0, 0, 3), "3": (0, 0, 6), "4": (5, 0, 6), "5": (5, 0, 0)}
BARS = {"1": ("1", "2", "HEA"), "2": ("2", "3", "HEA"), "3": ("5", "4", "RC"), "4": ("3", "4", "IPE")}
LENGTHS = {"1": 3, "2": 3, "3": 6, "4": 5}
# A, Iy and Iz in mm, as section tables give them.
PROPERTIES = {"HEA": (5383, 3692e4, 1336e4), "IPE": (5381, 8356e4, 604e4), "RC": (9e4, 6.75e8, 6.75e8)}
N, Q = {"G": -100.0, "Q": -150.0}, {"G": 4.0, "Q": 6.0}


def forces(factors=None):
    """(member, case, x, N, Vz, My) of the load cases, or of the combinations in `factors`."""
    rows = []
    for case, own in (factors or {"G": {"G": 1}, "Q": {"Q": 1}}).items():
        axial, q = (sum(factor * table[name] for name, factor in own.items()) for table in (N, Q))
        for name, length in LENGTHS.items():
            for x in np.linspace(0, length, 5).tolist():
                beam = (0.0, q * (2.5 - x), q * x * (5 - x) / 2)
                rows.append((name, case, x, *(beam if name == "4" else (axial, 0.0, 0.0))))
    return rows


def save(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name[:31])
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if name in RFEM_MERGED or "Internal Forces" in name:
                sheet.merge_range(0, 0, 1, 0, rows[0][0])
    return path


def _titled(tables):
    return {f"{k} {title}": [[f"TABLE:  {title}"], *rows] for k, (title, rows) in enumerate(tables.items())}


def _split(text):
    return text.split("|")


def sap2000(**changes):
    names = {"HEA": "HE200A", "IPE": "my beam", "RC": "C300"}
    shapes = {"HEA": (190, 200, 10, 6.5), "IPE": (300, 150, 10.7, 7.1), "RC": (300, 300, "", "")}
    tables = {
        "Connectivity - Frame": [
            _split("Frame|JointI|JointJ|IsCurved|Length"),
            _split("Text|Text|Text|Yes/No|mm"),
            *([name, i, j, "No", 1e3 * LENGTHS[name]] for name, (i, j, _) in BARS.items()),
        ],
        "Frame Section Assignments": [
            _split("Frame|SectionType|AnalSect|DesignSect|MatProp"),
            ["Text"] * 5,
            *([name, "I/Wide Flange", names[s], names[s], "Default"] for name, (_, _, s) in BARS.items()),
        ],
        "Frame Section Properties 01 - General": [
            _split("SectionName|Material|Shape|t3|t2|tf|tw|Area|I33|I22"),
            _split("Text|Text|Text|mm|mm|mm|mm|mm2|mm4|mm4"),
            *(
                [names[s], "C30" if s == "RC" else "S355", "I/Wide Flange", *shapes[s], *PROPERTIES[s]]
                for s in names
            ),
        ],
        "Joint Coordinates": [
            _split("Joint|GlobalX|GlobalY|GlobalZ"),
            _split("Text|mm|mm|mm"),
            *([name, *(1e3 * v for v in point)] for name, point in NODES.items()),
        ],
        "Material Properties 01 - General": [
            ["Material", "Type"],
            ["Text", "Text"],
            ["C30", "Concrete"],
            ["S355", "Steel"],
        ],
        "Material Properties 03a - Steel Data": [
            _split("Material|Fy|Fu"),
            _split("Text|KN/m2|KN/m2"),
            ["S355", 355e3, 510e3],
        ],
        "Load Case Definitions": [
            _split("Case|Type|DesignType"),
            ["Text"] * 3,
            ["G", "LinStatic", "Dead"],
            ["Q", "LinStatic", "Live"],
        ],
        "Combination Definitions": [
            _split("ComboName|ComboType|CaseType|CaseName|ScaleFactor|SteelDesign"),
            _split("Text|Text|Text|Text|Unitless|Text"),
            ["ULS", "Linear Add", "Linear Static", "G", 1.35, "Strength"],
            ["ULS", "", "Linear Static", "Q", 1.5, ""],
        ],
        "Element Forces - Frames": sap_forces(forces()),
    }
    return _titled({title: rows for title, rows in (tables | changes).items() if rows})


def sap_forces(rows):
    return [
        _split("Frame|Station|OutputCase|CaseType|P|V2|V3|T|M2|M3"),
        _split("Text|m|Text|Text|KN|KN|KN|KN-m|KN-m|KN-m"),
        *(
            [m, x, c, "LinStatic" if c in N else "Combination", P, -V, 0, 0, 0, M]
            for m, c, x, P, V, M in rows
        ),
    ]


def etabs():
    """It has no combinations."""
    lines = {"Beam": ["4"], "Column": ["1", "2", "3"]}
    names, cm = {"HEA": "200 column", "IPE": "IPE300", "RC": "ConcCol"}, (1e2, 1e4, 1e4)
    tables = {
        f"{kind} Object Connectivity": [
            _split("Unique Name|UniquePtI|UniquePtJ|Length"),
            _split("|||m"),
            *([int(name), *map(int, BARS[name][:2]), LENGTHS[name]] for name in own),
        ]
        for kind, own in lines.items()
    }
    tables |= {
        "Frame Assignments - Summary": [
            _split("Story|UniqueName|Length|Analysis Section|Design Section"),
            _split("||m||"),
            *(["Story1", int(name), LENGTHS[name], names[s], "N/A"] for name, (_, _, s) in BARS.items()),
        ],
        "Frame Section Property Definitions - Summary": [
            _split("Name|Material|Shape|Area|I33|I22"),
            _split("|||cm\u00b2|cm\u2074|cm\u2074"),
            *(
                [names[s], "40MPa" if s == "RC" else "Grade 355", "", *np.divide(PROPERTIES[s], cm)]
                for s in names
            ),
        ],
        "Frame Section Property Definitions - Steel I/Wide Flange": [
            _split(
                "Name|Material|Total Depth|Top Flange Width|Top Flange Thickness|Web Thickness|"
                "Bottom Flange Width|Bottom Flange Thickness|Fillet Radius"
            ),
            ["", "", *["mm"] * 7],
            ["200 column", "Grade 355", 190, 200, 10, 6.5, 200, 10, 18],
        ],
        "Point Object Connectivity": [
            _split("UniqueName|X|Y|Z"),
            _split("|m|m|m"),
            *([int(name), *point] for name, point in NODES.items()),
        ],
        "Material Properties - General": [
            ["Material", "Type"],
            ["40MPa", "Concrete"],
            ["Grade 355", "Steel"],
        ],
        "Material Properties - Steel Data": [
            _split("Material|Fy|Fu"),
            _split("|MPa|MPa"),
            ["Grade 355", 355, 490],
        ],
        "Load Pattern Definitions": [["Name", "Type"], ["G", "Dead"], ["Q", "Live"]],
        "Load Case Definitions - Linear Static": [["Name", "Load Name"], ["G", "G"], ["Q", "Q"]],
        "Element Forces - Beams": [
            _split("Story|Unique Name|Output Case|Case Type|Station|P|V2|V3|T|M2|M3"),
            _split("||||m|kN|kN|kN|kN-m|kN-m|kN-m"),
            *(["Story1", int(m), c, "LinStatic", x, P, -V, 0, 0, 0, M] for m, c, x, P, V, M in forces()),
        ],
    }
    return _titled(tables)


RFEM_MERGED = ("Materials", "Sections", "Members", "Nodes", "Lines")


def rfem(second_order=1.0):
    """Z points down. The results of CO1 are the sum of the load cases, times `second_order`."""
    numbers, names = {"HEA": "1", "IPE": "2", "RC": "3"}, ("HE 200 A | -- | Euronorm", "IPE 300", "SQ_M1 300")
    results = {"LC1": {"G": 1}, "LC2": {"Q": 1}, "CO1": {"G": 1.35 * second_order, "Q": 1.5 * second_order}}
    sheets = {
        "Materials": [
            _split("Material\nNo.||Material"),
            _split("|Material Name|Type"),
            ["1", "S355 | EN 1993-1-1:2005-05", "Steel"],
            ["2", "C20/25 | EN 1992-1-1", "Concrete"],
            ["3"],
        ],
        "Sections": [
            _split("Section\nNo.|||Sectional Areas [cm2]|Area Moments of Inertia [cm4]|"),
            _split("|Section Name|Material|Axial A|Bending Iy|Bending Iz"),
            *(
                [
                    number,
                    name,
                    "2 - C20/25" if s == "RC" else "1 - S355",
                    *np.divide(PROPERTIES[s], (1e2, 1e4, 1e4)),
                ]
                for (s, number), name in zip(numbers.items(), names, strict=True)
            ),
        ],
        "Nodes": [
            _split("Node\nNo.||Global Coordinates||"),
            _split("|Node Type|X [m]|Y [m]|Z [m]"),
            *([name, "Standard", x, y, -z] for name, (x, y, z) in NODES.items()),
        ],
        "Lines": [
            _split("Line\nNo.||"),
            _split("|Nodes No.|Line Type"),
            *([name, f"{i},{j}", "Polyline"] for name, (i, j, _) in BARS.items()),
        ],
        "Members": [
            _split("Member\nNo.|Line|||Rotation|Section||Hinge|Length"),
            _split(
                "|No.|Member Type|Section Distribution|\u03b2 [deg] / Node No.|Start i|End j|Start i|L [m]"
            ),
            *(
                [name, name, "Beam", "Uniform", "0.00", numbers[s], numbers[s], "--", LENGTHS[name]]
                for name, (_, _, s) in BARS.items()
            ),
        ],
        "Nodal Supports": [
            _split("Support\nNo.||Transl. Support/Spring [kN/m]||"),
            _split("|Assigned to Nodes No.|Cu,X|Cu,Y|Cu,Z"),
            ["1", "1,5", "inf", "inf", "inf"],
        ],
        "Load Cases": [
            _split("Load\nCase||"),
            _split("|Analysis Type|Static Analysis Settings"),
            *([name, "Static Analysis", "SA1 - Geometrically linear"] for name in ("LC1", "LC2")),
        ],
        "Load Combinations": [
            _split("Load\nCombin.|||LC.1||LC.2|"),
            _split("|Analysis Type|Static Analysis Settings|Factor|No.|Factor|No."),
            ["CO1", "Static Analysis", "SA2 - Second-order", 1.35, "LC1", 1.5, "LC2"],
        ],
    }
    for case, factors in results.items():
        sheets[f"{case} | Members | Internal Forces"] = [
            _split("Member\nNo.|Node|Location||Forces [kN]|||Moments [kNm]||"),
            _split("|No.|x [m]||N|Vy / Vu|Vz / Vv|MT|My / Mu|Mz / Mv"),
            *([m, "", x, "", P, 0, V, 0, M, 0] for m, _, x, P, V, M in forces({case: factors})),
        ]
    return sheets


def saf(**changes):
    names = {"HEA": "HEA200", "IPE": "IPE300", "RC": ""}
    sheets = {
        "Model": [["Global coordinate system", "Z vertical"], ["LCS of cross-section", "ZYX"]],
        "StructuralMaterial": [
            _split("Name|Type|Quality"),
            _split("M1|Steel|S 355"),
            _split("M2|Concrete|C20/25"),
        ],
        "StructuralCrossSection": [
            _split("Name|Material|Cross-section Type|Shape|Parameters [mm]|Profile|A [m2]|Iy [m4]|Iz [m4]"),
            *(
                [
                    s,
                    "M2" if s == "RC" else "M1",
                    "Manufactured",
                    "",
                    "",
                    name,
                    *np.divide(PROPERTIES[s], (1e6, 1e12, 1e12)),
                ]
                for s, name in names.items()
            ),
        ],
        "StructuralPointConnection": [
            _split("Name|Coordinate X [m]|Coordinate Y [m]|Coordinate Z [m]"),
            *([name, *point] for name, point in NODES.items()),
        ],
        "StructuralCurveMember": [
            _split(
                "Name|Cross section|Arbitrary definition|Nodes|Segments|Length [m]|LCS|LCS Rotation [deg]|"
                "Coordinate X [m]|Coordinate Y [m]|Coordinate Z [m]|Behaviour in analysis"
            ),
            *(
                [
                    name,
                    s,
                    "",
                    f"{i};{j}",
                    "Line",
                    LENGTHS[name],
                    "Z by vector",
                    0,
                    int(s != "IPE"),
                    0,
                    int(s == "IPE"),
                    "Standard",
                ]
                for name, (i, j, s) in BARS.items()
            ),
        ],
        "StructuralLoadGroup": [
            _split("Name|Load group type|Relation|Load type"),
            _split("LG1|Permanent|Standard|"),
            _split("LG2|Variable|Exclusive|Offices"),
        ],
        "StructuralLoadCase": [
            _split("Name|Action type|Load group"),
            _split("G|Permanent|LG1"),
            _split("Q|Variable|LG2"),
        ],
        "StructuralLoadCombination": [
            _split(
                "Name|Category|National standard|Type|Load Factor 1|Multiplier 1|Load Case name 1|"
                "Load Factor 2|Multiplier 2|Load Case name 2"
            ),
            ["ULS", "According National Standard", "EN-ULS(STR/GEO) Set B", "", 1, 1, "G", 1, 1, "Q"],
        ],
        "ResultInternalForce1D": [
            _split("Member|Load case|Load combination|Section at [m]|N [kN]|Vz [kN]|My [kNm]"),
            *([m, c, "", x, P, V, M] for m, c, x, P, V, M in forces()),
        ],
    }
    return sheets | changes


def table(sheets, title):
    """The rows of one sheet, to change in place."""
    return next(rows for name, rows in sheets.items() if name == title or rows[0] == [f"TABLE:  {title}"])
