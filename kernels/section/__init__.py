"""The cross-section: properties, classes, effective sections, 6.2, slender webs and patch loads."""
