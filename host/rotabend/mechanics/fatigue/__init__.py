"""An S-N curve predicted from a material, a finish and a notch."""
