"""One offline page on which a reader rejects hypotheses, and watches the levels move."""
