"""From a section that passes to a girder that can be ordered: stiffeners, bearings, parts, mass and cost."""
