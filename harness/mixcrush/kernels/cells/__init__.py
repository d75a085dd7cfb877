"""The families that drop points into cells, or measure how close they fall."""
