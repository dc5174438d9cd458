"""What staff do with marks: reading, overriding and regrading them."""
