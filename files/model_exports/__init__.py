"""The members, sections, materials and combinations in an analysis program's workbook."""
