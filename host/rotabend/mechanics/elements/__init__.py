"""Machine elements: shafts, bearings, bolts, the hanger and the drive."""
